import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { converse, type Venue } from './connection.ts';
import { DEFAULT_LIMITS, type SignalingLimits } from './limits.ts';
import { MemoryRooms } from './memory-rooms.ts';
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
  /** Drops every terminal. The HTTP servers stay open. */
  close(): void;
}

export function createSignaling(options: SignalingOptions = {}): Signaling {
  const numbers = new Map<string, number>();
  const venue: Venue = {
    rooms: options.rooms ?? new MemoryRooms(),
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    admits: (site) => options.site === undefined || site === options.site,
    catalogueNumber: (site) => numbers.get(site),
  };
  const sockets = new WebSocketServer({ noServer: true, maxPayload: venue.limits.maxPayloadBytes });
  const attached = new Set<Server>();

  function upgrade(this: Server, request: IncomingMessage, stream: Duplex, head: Buffer): void {
    if (request.url?.split('?')[0] === SIGNALING_PATH) {
      sockets.handleUpgrade(request, stream, head, (socket) => converse(socket, venue));
    } else if (this.listenerCount('upgrade') === 1) {
      // Node leaves an upgrade that nobody takes open for ever.
      stream.on('error', () => stream.destroy());
      stream.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => stream.destroy());
    }
  }

  return {
    attach(server) {
      if (!attached.has(server)) attached.add(server.on('upgrade', upgrade));
    },
    announce(site, number) {
      numbers.set(site, number);
      venue.rooms.broadcast(site, { type: 'catalogue', number });
    },
    close() {
      for (const server of attached) server.off('upgrade', upgrade);
      for (const socket of sockets.clients) socket.terminate();
      sockets.close();
    },
  };
}
