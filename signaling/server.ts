import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { FromServer } from '../src/mesh/signaling-protocol.ts';
import { converse, type Venue } from './connection.ts';
import { DEFAULT_LIMITS, type SignalingLimits } from './limits.ts';
import { MemoryRooms } from './memory-rooms.ts';
import { addressOf } from './nearness.ts';
import type { Rooms } from './rooms.ts';

export const SIGNALING_PATH = '/hopcache/signal';

export interface SignalingOptions {
  /** The public key of the only site to admit. Without it, every site gets a room. */
  site?: string;
  rooms?: Rooms;
  limits?: Partial<SignalingLimits>;
}

export interface Signaling {
  /** Answers WebSocket upgrades at `/hopcache/signal`. Several servers may share the rooms. */
  attach(server: Server): void;
  /** Tells a site's terminals, and those that join later, which catalogue is current. */
  announce(site: string, number: number): void;
  /** Likewise, the digest of the bulletins that the origin has. */
  announceBulletins(site: string, digest: string): void;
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
    rooms: options.rooms ?? new MemoryRooms(),
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    admits: (site) => options.site === undefined || site === options.site,
    hints: (site) => Object.values(hints.get(site) ?? {}),
  };
  const sockets = new WebSocketServer({ noServer: true, maxPayload: venue.limits.maxPayloadBytes });
  const attached = new Set<Server>();

  function upgrade(this: Server, request: IncomingMessage, stream: Duplex, head: Buffer): void {
    if (request.url?.split('?')[0] === SIGNALING_PATH) {
      const address = addressOf(request);
      sockets.handleUpgrade(request, stream, head, (socket) => converse(socket, venue, address));
    } else if (this.listenerCount('upgrade') === 1) {
      declineUpgrade(this, request, stream, head);
    }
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
    close() {
      for (const server of attached) server.off('upgrade', upgrade);
      for (const socket of sockets.clients) socket.terminate();
      sockets.close();
    },
  };
}
