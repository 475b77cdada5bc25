import type { Message, Packet } from '../../../core/terminal/packet.ts';
import { exponential, type Random } from '../chance.ts';
import { finite } from '../settings.ts';
import { linkByRange } from './encounters.ts';
import { FloodMarks } from './flood-marks.ts';
import { BLOCK_BYTES, bounce, type Ends, type Medium } from './medium.ts';
import { SimulatedWebRtc } from './simulated-webrtc.ts';
import { Wifi } from './wifi.ts';

/** Observers see what is no terminal's packet as one with an empty path. */
const upkeep = (message: Message): Packet => ({ message, path: [], hopsLeft: 0 });

/** WebRTC links on one LAN: reliable, in order, with no broadcast, between nodes that come and go. */
export class Overlay implements Medium {
  readonly webRtc: SimulatedWebRtc;
  /** Absent on a network with no limit and no loss. */
  readonly wifi: Wifi | undefined;
  /** As far as each node knows: one that has vanished stays until its silence is noticed. */
  readonly #neighbours: number[][];
  /** A node's links share one interface, so its packets leave one after another. */
  readonly #busyUntil: Float64Array;
  readonly #floods: FloodMarks;
  readonly #ends: Ends;

  constructor(ends: Ends) {
    this.#ends = ends;
    this.#neighbours = ends.ids.map(() => []);
    this.#busyUntil = new Float64Array(ends.ids.length);
    this.#floods = new FloodMarks(ends.ids.length);
    const { wifiMegabits, loss } = ends.settings;
    this.wifi = wifiMegabits === 'inf' && loss === 0 ? undefined : new Wifi(ends);
    this.webRtc = new SimulatedWebRtc(ends, {
      carry: (from, to, message, arrive) => this.#carry(from, to, message, arrive),
      spend: (from, to, kind, bytes) => {
        ends.observer.sent(from, to, upkeep({ kind }), bytes);
        this.wifi?.spend(bytes);
      },
      changed: (node, other, up) => this.#onChange(node, other, up),
    });
    if (ends.settings.linkByRange) linkByRange(ends, this.webRtc);
    // Phones come and go as their owners do.
    if (ends.settings.phones) return;
    for (const node of ends.ids.keys()) {
      this.webRtc.arrive(node);
      if (node < ends.settings.nodes) this.#churn(node, ends.streams('churn', node));
    }
  }

  send(from: number, to: number, packet: Packet): void {
    const ends = this.#ends;
    if (this.webRtc.isLocked(from)) return;
    if (!this.#linksOf(from).includes(to)) {
      return ends.clock.after(0, () => bounce(ends, from, to, packet));
    }
    this.#deliver(from, to, packet, this.#transmit(from, to, packet, ends.bytesOf(packet)));
  }

  /** Most of a flood is repeats. They are sent and counted, but a terminal would ignore them. */
  broadcast(from: number, packet: Packet): void {
    if (this.webRtc.isLocked(from)) return;
    const { ids, bytesOf } = this.#ends;
    const { path, flood } = packet;
    const bytes = bytesOf(packet);
    for (const to of this.#linksOf(from)) {
      if (path.includes(ids[to] as string)) continue;
      const at = this.#transmit(from, to, packet, bytes);
      if (flood !== undefined) {
        if (this.#floods.isRepeat(flood, to, at)) continue;
        if (this.#hears(to, from)) this.#floods.mark(flood, to, at);
      }
      this.#deliver(from, to, packet, at);
    }
  }

  /** A message between neighbours that is not their terminals'. It may never `arrive`. */
  exchange(from: number, to: number, kind: string, bytes: number, arrive: () => void): void {
    if (!this.#hears(from, to)) return;
    const at = this.#transmit(from, to, upkeep({ kind }), bytes);
    this.#ends.clock.at(at, () => this.#hears(to, from) && arrive());
  }

  drop(node: number, neighbour: number): void {
    this.#ends.clock.after(0, () => this.webRtc.shun(node, neighbour));
  }

  neighbours(node: number): number[] {
    return this.isOnline(node) ? [...this.#linksOf(node)] : [];
  }

  isOnline(node: number): boolean {
    return this.webRtc.isOnline(node);
  }

  #carry(from: number, to: number, message: Message, arrive: () => void): void {
    const packet = upkeep(message);
    this.#ends.clock.at(this.#transmit(from, to, packet, this.#ends.bytesOf(packet)), arrive);
  }

  /** Returns the time at which it arrives. */
  #transmit(from: number, to: number, packet: Packet, bytes: number): number {
    const { clock, settings, observer } = this.#ends;
    observer.sent(from, to, packet, bytes);
    // What follows a document's first block fills the gaps between other packets.
    const laterBytes = Math.max(0, (packet.copy?.size ?? 0) - BLOCK_BYTES);
    const urgentBytes = bytes - laterBytes;
    const startAt = Math.max(this.#busyUntil[from] as number, clock.now);
    const endAt = startAt + (8 * urgentBytes) / (1000 * settings.megabits);
    this.#busyUntil[from] = endAt;
    const acrossAt = this.wifi?.send(from, to, urgentBytes, endAt) ?? endAt;
    if (laterBytes > 0) this.wifi?.spend(laterBytes);
    return acrossAt + settings.latencyMs;
  }

  #deliver(from: number, to: number, packet: Packet, at: number): void {
    const ends = this.#ends;
    ends.clock.at(at, () => {
      if (this.#hears(to, from)) ends.tell(to, { type: 'packet', packet });
      // A neighbour that has vanished gives no sign of it.
      else if (this.#linksOf(from).includes(to) || this.webRtc.isLocked(from))
        ends.observer.lost(from, to, packet);
      else bounce(ends, from, to, packet);
    });
  }

  #onChange(node: number, other: number, up: boolean): void {
    const { observer, ids, tell } = this.#ends;
    const rest = this.#linksOf(node).filter((each) => each !== other);
    this.#neighbours[node] = up ? [...rest, other] : rest;
    // To an observer, a link lasts for as long as both its ends have it.
    if (this.#linksOf(other).includes(node)) observer.linked(node, other, up);
    tell(node, { type: 'link', neighbour: ids[other] as string, up });
  }

  /** A node that drops out loses its links and keeps its cache. */
  #churn(node: number, random: Random): void {
    const { clock, settings } = this.#ends;
    const mean = this.isOnline(node) ? finite(settings.online) : settings.offline;
    clock.after(1000 * exponential(mean, random), () => {
      if (this.isOnline(node)) this.webRtc.vanish(node);
      else this.webRtc.arrive(node);
      this.#churn(node, random);
    });
  }

  #hears(node: number, other: number): boolean {
    return this.#linksOf(node).includes(other) && this.isOnline(node);
  }

  #linksOf(node: number): number[] {
    return this.#neighbours[node] as number[];
  }
}
