import type { Degree } from '../../core/membership/limits.ts';
import { readSignal } from '../../core/membership/messages.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Identity, LinkEvents } from '../link/link.ts';
import { Neighbours } from './neighbours.ts';
import { PeerChannel, type Connection, type PeerOptions } from '../link/peer-channel.ts';
import type { Reach } from './reach.ts';
import { SignalingClient, type SignalingOptions } from '../signaling/client.ts';
import type { ByteCounts, FromServer } from '../signaling/protocol.ts';
import type { SiteConfig } from '../../content/site-config.ts';

/** A browser finds its own addresses within milliseconds, if it has any. */
const GATHER_MS = 3000;

export interface OverlayOptions
  extends Pick<SiteConfig, 'signaling' | 'iceServers'>, SignalingOptions {
  degree?: Degree;
}

export interface OverlayEvents extends LinkEvents {
  /** `hasSignaling` or `reach` has changed. */
  signalingChanged(): void;
  /** The server says that the origin has this catalogue. */
  catalogueHint(number: number): void;
  /** The server says that the origin's bulletins have this digest. */
  bulletinsHint(digest: string): void;
}

/** A terminal's place among the others: it finds them through the server or the mesh, and links. */
export class Overlay {
  readonly #signaling: SignalingClient;
  readonly #neighbours: Neighbours;
  readonly #events: OverlayEvents;
  #reach: Reach = { seen: 0, unreachable: 0, hasCandidate: null };

  /** `signaling` holds whole `ws:` or `wss:` URLs. */
  constructor(
    own: Identity,
    { signaling, iceServers, degree, ...options }: OverlayOptions,
    events: OverlayEvents,
  ) {
    this.#events = events;
    this.#signaling = new SignalingClient(
      signaling,
      { ...own, ...options },
      {
        message: (message) => this.#onMessage(message),
        change: () => {
          if (!this.hasSignaling) this.#neighbours.tell({ type: 'server-lost' });
          events.signalingChanged();
        },
      },
    );
    this.#neighbours = new Neighbours(
      own,
      {
        ...events,
        connect: (initiator, onSignal) => this.#connect({ initiator, iceServers, onSignal }),
        toServer: (message) => this.#signaling.send(message),
        changed: () => this.#note(),
      },
      degree,
    );
  }

  get hasSignaling(): boolean {
    return this.#signaling.isConnected;
  }

  get reach(): Reach {
    return this.#reach;
  }

  /**
   * Makes a channel that is open already a link, in place of any other to that terminal. Unless it
   * only replaces a link, as when a tab takes over, more links are then made across it.
   */
  adopt(connection: Connection, neighbourId: TerminalId, { isReplacement = false } = {}): void {
    this.#neighbours.adopt(connection, neighbourId, !isReplacement);
  }

  /** Also worth calling when the network may have come back. */
  join(): void {
    this.#signaling.connect();
  }

  /** False while there is no server. */
  report(bytes: ByteCounts): boolean {
    this.#signaling.send({ type: 'counts', bytes });
    return this.hasSignaling;
  }

  leave(): void {
    this.#neighbours.tell({ type: 'leave' });
    this.#signaling.close();
  }

  #onMessage(message: FromServer): void {
    switch (message.type) {
      case 'peers':
      case 'gone':
        return this.#neighbours.tell(message);
      case 'signal': {
        const signal = readSignal(message.data);
        return signal && this.#neighbours.tell({ type: 'signal', from: message.from, signal });
      }
      case 'catalogue':
        return this.#events.catalogueHint(message.number);
      case 'bulletins':
        return this.#events.bulletinsHint(message.digest);
      case 'error':
        console.warn(`Hopcache: the signalling server refused us. ${message.message}`);
    }
  }

  #connect(options: PeerOptions): Connection {
    let hasCandidate = false;
    const onSignal = (signal: unknown): void => {
      const { type, sdp } = signal as { type?: string; sdp?: string };
      hasCandidate ||= type === 'candidate' || Boolean(sdp?.includes('a=candidate'));
      if (hasCandidate) this.#note(true);
      else if (sdp) setTimeout(judge, GATHER_MS);
      options.onSignal(signal);
    };
    // A call that was refused at once had no time to gather, and shows nothing.
    const judge = (): void => {
      if (!hasCandidate && this.#neighbours.holds(connection)) this.#note(false);
    };
    const connection = new PeerChannel({ ...options, onSignal });
    return connection;
  }

  #note(hasCandidate = this.#reach.hasCandidate): void {
    const { seen, unreachable } = this.#neighbours.membership;
    const reach = { seen, unreachable, hasCandidate };
    if (JSON.stringify(reach) === JSON.stringify(this.#reach)) return;
    this.#reach = reach;
    this.#events.signalingChanged();
  }
}
