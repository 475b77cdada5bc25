import type { TerminalId } from '../core/packet.ts';
import type { Identity, LinkEvents } from './link.ts';
import { Neighbours } from './neighbours.ts';
import { PeerChannel, type Connection } from './peer-channel.ts';
import { SignalingClient } from './signaling-client.ts';
import type { FromServer } from './signaling-protocol.ts';
import type { SiteConfig } from './site-config.ts';

/** Asking for peers also shows that the server still answers. The wait doubles after each time. */
const FIRST_FIND_MS = 500;
const LONGEST_FIND_MS = { short: 8000, content: 30_000 };

export interface OverlayOptions extends Pick<SiteConfig, 'signaling' | 'iceServers'> {
  /** A part of the venue, as named on a poster's link. Terminals of one zone are likely near. */
  zone?: string | undefined;
}

/** What the latest tries to find and link to others have shown. */
export interface Reach {
  seen: number;
  unreachable: number;
  hasCandidate: boolean | null;
}

export interface OverlayEvents extends LinkEvents {
  /** `hasSignaling` or `reach` has changed. */
  signalingChanged(): void;
  /** The server says that the origin has this catalogue. */
  catalogueHint(number: number): void;
}

/** A terminal's place among the others: it finds them through signalling, and keeps a few links. */
export class Overlay {
  readonly #signaling: SignalingClient;
  readonly #neighbours: Neighbours;
  readonly #events: OverlayEvents;
  #findTimer: ReturnType<typeof setTimeout> | undefined;
  #findMs = FIRST_FIND_MS;
  #seen = 0;

  /** `signaling` holds whole `ws:` or `wss:` URLs. */
  constructor(own: Identity, { signaling, iceServers }: OverlayOptions, events: OverlayEvents) {
    this.#events = events;
    this.#signaling = new SignalingClient(signaling, own, {
      message: (message) => this.#onMessage(message),
      change: events.signalingChanged,
    });
    this.#neighbours = new Neighbours(own, {
      ...events,
      close: (link, reason) => {
        events.close(link, reason);
        if (!link.wasUp) return;
        this.#findMs = FIRST_FIND_MS;
        this.#findLater();
      },
      connect: (initiator, onSignal) => new PeerChannel({ initiator, iceServers, onSignal }),
      sendSignal: (to, data) => this.#signaling.send({ type: 'signal', to, data }),
    });
  }

  get hasSignaling(): boolean {
    return this.#signaling.isConnected;
  }

  get reach(): Reach {
    return { seen: this.#seen, unreachable: 0, hasCandidate: null };
  }

  /** Makes a channel that is open already a link, in place of any other to that terminal. */
  adopt(connection: Connection, neighbourId: TerminalId): void {
    this.#neighbours.adopt(connection, neighbourId);
  }

  /** Also worth calling when the network may have come back. */
  join(): void {
    this.#signaling.connect();
  }

  leave(): void {
    this.#neighbours.close();
    this.#signaling.close();
    clearTimeout(this.#findTimer);
  }

  #onMessage(message: FromServer): void {
    switch (message.type) {
      case 'peers':
        this.#seen = message.ids.length;
        this.#events.signalingChanged();
        this.#neighbours.meet(message.ids);
        return this.#findLater();
      case 'signal':
        return this.#neighbours.onSignal(message.from, message.data);
      case 'gone':
        return this.#neighbours.unreachable(message.id);
      case 'catalogue':
        return this.#events.catalogueHint(message.number);
      case 'error':
        console.warn(`Hopcache: the signalling server refused us. ${message.message}`);
    }
  }

  #findLater(): void {
    clearTimeout(this.#findTimer);
    const longestMs = LONGEST_FIND_MS[this.#neighbours.wantsMore ? 'short' : 'content'];
    const waitMs = Math.min(this.#findMs, longestMs);
    this.#findMs = 2 * waitMs;
    this.#findTimer = setTimeout(() => this.#signaling.send({ type: 'find' }), waitMs);
  }
}
