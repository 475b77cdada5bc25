import type { MembershipMessage } from '../../core/membership/messages.ts';
import type { Packet } from '../../core/packet.ts';
import { exponential, type Random } from '../chance.ts';
import { finite } from '../settings.ts';
import { BLOCK_BYTES, bounce, type Ends, type Medium } from './medium.ts';
import { Switchboard } from './switchboard.ts';

interface Peer {
  /** As far as it knows: one that has vanished stays until its silence is noticed. */
  neighbours: number[];
  /** Its links share one interface, so its packets leave one after another. */
  busyUntil: number;
}

/** WebRTC links on one LAN: reliable, in order, with no broadcast, between nodes that come and go. */
export class Overlay implements Medium {
  readonly switchboard: Switchboard;
  readonly #peers: Peer[];
  readonly #ends: Ends;

  constructor(ends: Ends) {
    this.#ends = ends;
    this.#peers = ends.ids.map(() => ({ neighbours: [], busyUntil: 0 }));
    this.switchboard = new Switchboard(ends, {
      carry: (from, to, message, arrive) => this.#carry(from, to, message, arrive),
      changed: (node, other, up) => this.#onChange(node, other, up),
    });
    // Phones come and go as their owners do.
    if (ends.settings.phones) return;
    for (const node of ends.ids.keys()) {
      this.switchboard.arrive(node);
      if (node < ends.settings.nodes) this.#churn(node, ends.streams('churn', node));
    }
  }

  send(from: number, to: number, packet: Packet): void {
    const ends = this.#ends;
    const peer = this.#peer(from);
    if (!peer.neighbours.includes(to)) {
      return ends.clock.after(0, () => bounce(ends, from, to, packet));
    }
    this.#transmit(from, to, packet, ends.bytesOf(packet), () => {
      if (this.#peer(to).neighbours.includes(from)) ends.tell(to, { type: 'packet', packet });
      // A neighbour that has vanished gives no sign of it.
      else if (peer.neighbours.includes(to)) ends.observer.lost(from, to, packet);
      else bounce(ends, from, to, packet);
    });
  }

  broadcast(from: number, packet: Packet): void {
    for (const to of this.#peer(from).neighbours) {
      if (!packet.path.includes(this.#ends.ids[to] as string)) this.send(from, to, packet);
    }
  }

  neighbours(node: number): number[] {
    return [...this.#peer(node).neighbours];
  }

  isOnline(node: number): boolean {
    return this.switchboard.isOnline(node);
  }

  /** Observers see the protocol's messages as packets of the kind `membership`. */
  #carry(from: number, to: number, body: MembershipMessage, arrive: () => void): void {
    const message = { kind: 'membership', body };
    const packet: Packet = { message, path: [], hopsLeft: 0 };
    this.#transmit(from, to, packet, this.#ends.bytesOf(packet), arrive);
  }

  #transmit(from: number, to: number, packet: Packet, bytes: number, arrive: () => void): void {
    const { clock, settings, observer } = this.#ends;
    const peer = this.#peer(from);
    observer.sent(from, to, packet, bytes);
    // What follows a document's first block fills the gaps between other packets.
    const urgentBytes = bytes - Math.max(0, (packet.copy?.size ?? 0) - BLOCK_BYTES);
    peer.busyUntil =
      Math.max(peer.busyUntil, clock.now) + (8 * urgentBytes) / (1000 * settings.megabits);
    clock.at(peer.busyUntil + settings.latencyMs, arrive);
  }

  #onChange(node: number, other: number, up: boolean): void {
    const { observer, ids, tell } = this.#ends;
    const peer = this.#peer(node);
    const rest = peer.neighbours.filter((each) => each !== other);
    peer.neighbours = up ? [...rest, other] : rest;
    // To an observer, a link lasts for as long as both its ends have it.
    if (this.#peer(other).neighbours.includes(node)) observer.linked(node, other, up);
    tell(node, { type: 'link', neighbour: ids[other] as string, up });
  }

  /** A node that drops out loses its links and keeps its cache, like a phone that is locked. */
  #churn(node: number, random: Random): void {
    const { clock, settings } = this.#ends;
    const mean = this.isOnline(node) ? finite(settings.online) : settings.offline;
    clock.after(1000 * exponential(mean, random), () => {
      if (this.isOnline(node)) this.switchboard.vanish(node);
      else this.switchboard.arrive(node);
      this.#churn(node, random);
    });
  }

  #peer(node: number): Peer {
    return this.#peers[node] as Peer;
  }
}
