import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { FromServer } from '../src/peer/signaling/protocol.ts';
import { converse, type Venue } from './connection.ts';
import { DEFAULT_LIMITS, type SignalingLimits } from './limits.ts';
import { MemoryRooms } from './memory-rooms.ts';
import { addressOf } from './nearness.ts';
import type { SignalingObserver } from './observer.ts';
import type { Rooms } from './rooms.ts';

export const SIGNALING_PATH = '/hopcache/signal';

/** RFC 6455, §7.4.1. */
const GOING_AWAY = 1001;

export interface SignalingOptions {
  /** The public key of the only site to admit. Without it, every site gets a room. */
  site?: string;
  rooms?: Rooms;
  limits?: Partial<SignalingLimits>;
  /** Where it answers, if not at `/hopcache/signal`. */
  path?: string;
  observer?: SignalingObserver;
  /** Where a request comes from. By default, the first of `X-Forwarded-For`. */
  addressOf?(request: IncomingMessage): string | undefined;
  /** Offered each other upgrade. False if it leaves the request to be answered as any other. */
  onUpgrade?(request: IncomingMessage, stream: Duplex, head: Buffer): boolean;
}

export interface Signaling {
  /** Answers WebSocket upgrades at `/hopcache/signal`. Several servers may share the rooms. */
  attach(server: Server): void;
  /** Tells a site's terminals, and those that join later, which catalogue is current. */
  announce(site: string, number: number): void;
  /** Likewise, the digest of the bulletins that the origin has. */
  announceBulletins(site: string, digest: string): void;
  readonly connections: number;
  /** Asks every terminal to go elsewhere, and takes no more. `close` must follow. */
  drain(): void;
  /** Drops every terminal. The HTTP servers stay open. */
  close(): void;
}

/**
 * Once a server has an `upgrade` listener, Node gives it every request with that header, such as
 * the `h2c` offer of curl and Java. This hands one back without it, to be answered as any other.
 */
function declineUpgrade(
  server: Server,
  request: IncomingMessage,
  stream: Duplex,
  head: Buffer,
): void {
  const fields = Object.entries(request.headersDistinct)
    .filter(([name]) => name !== 'upgrade')
    .flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}\r\n`));
  const text = `${request.method} ${request.url} HTTP/${request.httpVersion}\r\n${fields.join('')}\r\n`;
  stream.unshift(Buffer.concat([Buffer.from(text, 'latin1'), head]));
  server.emit('encrypted' in stream ? 'secureConnection' : 'connection', stream);
}

export function createSignaling(options: SignalingOptions = {}): Signaling {
  /** By site, the latest of each type. */
  const hints = new Map<string, Record<string, FromServer>>();
  const venue: Venue = {
    observer: options.observer ?? {},
    rooms: options.rooms ?? new MemoryRooms(),
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    admits: (site) => options.site === undefined || site === options.site,
    hints: (site) => Object.values(hints.get(site) ?? {}),
  };
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: venue.limits.maxPayloadBytes,
    verifyClient,
  });
  const attached = new Set<Server>();

  function upgrade(this: Server, request: IncomingMessage, stream: Duplex, head: Buffer): void {
    if (request.url?.split('?')[0] !== (options.path ?? SIGNALING_PATH)) {
      if (options.onUpgrade?.(request, stream, head) || this.listenerCount('upgrade') > 1) return;
      return declineUpgrade(this, request, stream, head);
    }
    const address = (options.addressOf ?? addressOf)(request);
    sockets.handleUpgrade(request, stream, head, (socket) => converse(socket, venue, address));
  }

  function verifyClient(_about: unknown, answer: (isIn: boolean, status: number) => void): void {
    const hasRoom = sockets.clients.size < venue.limits.maxConnections;
    if (!hasRoom) venue.observer.refused?.('full');
    answer(hasRoom, 503);
  }

  function hint(site: string, message: FromServer): void {
    hints.set(site, { ...hints.get(site), [message.type]: message });
    venue.rooms.broadcast(site, message);
  }

  return {
    attach(server) {
      if (!attached.has(server)) attached.add(server.on('upgrade', upgrade));
    },
    announce: (site, number) => hint(site, { type: 'catalogue', number }),
    announceBulletins: (site, digest) => hint(site, { type: 'bulletins', digest }),
    get connections() {
      return sockets.clients.size;
    },
    drain() {
      sockets.close();
      for (const socket of sockets.clients) socket.close(GOING_AWAY);
    },
    close() {
      for (const server of attached) server.off('upgrade', upgrade);
      for (const socket of sockets.clients) socket.terminate();
      sockets.close();
    },
  };
}
