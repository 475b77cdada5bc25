import type { Degree } from '../../core/membership/limits.ts';
import { readSignal } from '../../core/membership/messages.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import { SeedDialler, type Dialling } from '../dial/dialler.ts';
import type { Identity, LinkEvents } from '../link/link.ts';
import type { DormantConnections } from '../dormant/connections.ts';
import { Neighbours } from './neighbours.ts';
import type { Connection, ConnectionOptions } from '../link/peer-channel.ts';
import type { Pulse } from '../pulse/pulse.ts';
import type { Reach } from './reach.ts';
import { SignalingClient, type SignalingOptions } from '../signaling/client.ts';
import type { ByteCounts, FromServer } from '../signaling/protocol.ts';
import type { SiteConfig } from '../../content/site-config.ts';

/** A browser finds its own addresses within milliseconds, if it has any. */
const GATHER_MS = 3000;

/** `signaling` holds whole `ws:` or `wss:` URLs. */
export type NetworkConfig = Pick<SiteConfig, 'signaling' | 'iceServers' | 'seeds'>;

/** How a host reaches other peers. */
export interface Network extends NetworkConfig, SignalingOptions {
  degree?: Degree;
  addresses?: Identity['addresses'];
  /** Only a browser has these. */
  dormant?: DormantConnections;
  /** With none, it dials no seed. */
  dialling?: Dialling;
  /** Throws if the host refuses another connection. */
  connect(options: ConnectionOptions): Connection;
}

export interface OverlayEvents extends LinkEvents {
  /** `hasSignaling`, `reach` or `dormantLinks` has changed. */
  signalingChanged(): void;
  /** The server says that the origin has this catalogue. */
  catalogueHint(number: number): void;
  /** The server says that the origin's bulletins have this digest. */
  bulletinsHint(digest: string): void;
}

/** A terminal's place among the others: it finds them through the server or the mesh, and links. */
export class Overlay {
  readonly own: Identity;
  readonly seeds: SeedDialler;
  readonly #signaling: SignalingClient;
  readonly #neighbours: Neighbours;
  readonly #events: OverlayEvents;
  #network: Network;
  #noted = '';
  #reach: Reach = { seen: 0, unreachable: 0, hasCandidate: null };

  constructor(own: Identity, network: Network, events: OverlayEvents) {
    const { signaling, degree } = network;
    this.own = own;
    this.#events = events;
    this.#network = network;
    this.#signaling = new SignalingClient(
      signaling,
      { ...own, ...network },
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
        dormant: network.dormant,
        connect: (initiator, onSignal) => this.#call(initiator, onSignal),
        toServer: (message) => this.#signaling.send(message),
        dial: (key) => this.seeds.dial(key),
        changed: () => this.#note(),
      },
      degree,
    );
    this.seeds = new SeedDialler(own.id, this.#neighbours, network.dialling);
    this.seeds.configure(network.seeds);
  }

  get hasSignaling(): boolean {
    return this.#signaling.isConnected;
  }

  get iceServers(): Network['iceServers'] {
    return [...this.#network.iceServers, ...this.seeds.stunServers];
  }

  get dormantLinks(): number {
    return this.#network.dormant?.count ?? 0;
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

  /** Whether one more link would displace another. */
  get isFull(): boolean {
    return this.#neighbours.membership.isFull;
  }

  /** Adopts a stranger's call, unless that would end a link: the id is only the caller's own word. */
  admit(connection: Connection, id: TerminalId): boolean {
    if (this.isFull || id === this.own.id || this.#neighbours.membership.isLinked(id)) return false;
    this.#neighbours.adopt(connection, id, false);
    return true;
  }

  /** A connection that is no link until it is adopted. */
  connect(initiator: boolean, onSignal: (signal: unknown) => void): Connection {
    return this.#network.connect({ initiator, iceServers: this.iceServers, onSignal });
  }

  /** Links stay up. With other signalling servers it has to `join` again. */
  configure(config: NetworkConfig): void {
    this.#network = { ...this.#network, ...config };
    this.#signaling.setUrls(config.signaling);
    this.seeds.configure(config.seeds);
  }

  join(): void {
    this.#signaling.connect();
    this.seeds.setSharing(true);
    void this.#network.dormant?.start((input) => this.#neighbours.tell(input));
  }

  /** The host has woken, or the network has changed: it tries every way back into the mesh. */
  resume(): void {
    this.join();
    this.#neighbours.resume();
  }

  /** Resolves once the ways back that are being tried have had their chance. */
  async rejoined(): Promise<void> {
    while (this.#neighbours.isRejoining) await new Promise((resolve) => setTimeout(resolve, 25));
  }

  /** False while there is no server. */
  report(bytes: ByteCounts, pulse?: Pulse): boolean {
    this.#signaling.send({ type: 'counts', bytes, ...(pulse && { pulse }) });
    return this.hasSignaling;
  }

  leave(): void {
    this.#neighbours.tell({ type: 'leave' });
    this.#network.dormant?.forget();
    this.seeds.setSharing(false);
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

  #call(initiator: boolean, send: (signal: unknown) => void): Connection {
    let hasCandidate = false;
    const onSignal = (signal: unknown): void => {
      const { type, sdp } = signal as { type?: string; sdp?: string };
      hasCandidate ||= type === 'candidate' || Boolean(sdp?.includes('a=candidate'));
      if (hasCandidate) this.#note(true);
      else if (sdp) setTimeout(judge, GATHER_MS);
      send(signal);
    };
    // A call that was refused at once had no time to gather, and shows nothing.
    const judge = (): void => {
      if (!hasCandidate && this.#neighbours.holds(connection)) this.#note(false);
    };
    const connection = this.connect(initiator, onSignal);
    return connection;
  }

  #note(hasCandidate = this.#reach.hasCandidate): void {
    const { seen, unreachable } = this.#neighbours.membership;
    const reach = { seen, unreachable, hasCandidate };
    const state = JSON.stringify([reach, this.dormantLinks]);
    if (state === this.#noted) return;
    this.#noted = state;
    this.#reach = reach;
    this.#events.signalingChanged();
  }
}
