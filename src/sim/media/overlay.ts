import type { Packet } from '../../core/packet.ts';
import { exponential, type Random } from '../chance.ts';
import { finite } from '../settings.ts';
import { randomLinks, type LinkChoice, type Switchboard } from './link-choice.ts';
import { bounce, type Ends, type Medium } from './medium.ts';

interface Peer {
  neighbours: number[];
  isOnline: boolean;
  /** Its links share one interface, so its packets leave one after another. */
  busyUntil: number;
}

/** WebRTC links on one LAN: reliable, in order, with no broadcast, between nodes that come and go. */
export class Overlay implements Medium, Switchboard {
  readonly #peers: Peer[];
  readonly #seekLinks: LinkChoice;
  readonly #ends: Ends;

  constructor(ends: Ends) {
    this.#ends = ends;
    this.#peers = ends.ids.map(() => ({ neighbours: [], isOnline: true, busyUntil: 0 }));
    this.#seekLinks = randomLinks(ends, this);
    for (const node of ends.ids.keys()) {
      this.#seekLinks(node);
      if (node < ends.settings.nodes) this.#churn(node, ends.streams('churn', node));
    }
  }

  send(from: number, to: number, packet: Packet): void {
    const ends = this.#ends;
    const { clock, settings } = ends;
    const peer = this.#peer(from);
    if (!peer.neighbours.includes(to)) return clock.after(0, () => bounce(ends, from, to, packet));
    const bytes = ends.bytesOf(packet);
    ends.observer.sent(from, to, packet, bytes);
    peer.busyUntil = Math.max(peer.busyUntil, clock.now) + (8 * bytes) / (1000 * settings.megabits);
    clock.at(peer.busyUntil + settings.latencyMs, () => {
      if (peer.neighbours.includes(to)) ends.tell(to, { type: 'packet', packet });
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
    return this.#peer(node).isOnline;
  }

  link(a: number, b: number): void {
    this.#peer(a).neighbours.push(b);
    this.#peer(b).neighbours.push(a);
    this.#announce(a, b, true);
  }

  #unlink(a: number, b: number): void {
    this.#peer(a).neighbours = this.neighbours(a).filter((node) => node !== b);
    this.#peer(b).neighbours = this.neighbours(b).filter((node) => node !== a);
    this.#announce(a, b, false);
  }

  #announce(a: number, b: number, up: boolean): void {
    const { observer, ids, tell } = this.#ends;
    observer.linked(a, b, up);
    tell(a, { type: 'link', neighbour: ids[b] as string, up });
    tell(b, { type: 'link', neighbour: ids[a] as string, up });
  }

  /** A node that drops out loses its links and keeps its cache, like a phone that is locked. */
  #churn(node: number, random: Random): void {
    const { clock, settings } = this.#ends;
    const peer = this.#peer(node);
    const mean = peer.isOnline ? finite(settings.online) : settings.offline;
    clock.after(1000 * exponential(mean, random), () => {
      peer.isOnline = !peer.isOnline;
      if (peer.isOnline) this.#seekLinks(node);
      for (const other of this.neighbours(node)) {
        this.#unlink(node, other);
        this.#seekLinks(other);
      }
      this.#churn(node, random);
    });
  }

  #peer(node: number): Peer {
    return this.#peers[node] as Peer;
  }
}
