import type { Input } from '../../../core/terminal/boundary.ts';
import type { Packet } from '../../../core/terminal/packet.ts';
import type { Random } from '../chance.ts';
import type { Task } from '../task-heap.ts';
import { bounce, inRange, type Ends, type Medium } from './medium.ts';

/** IEEE 802.11b with the long preamble. */
const SLOT_MS = 0.02;
const DIFS_MS = 0.05;
const PREAMBLE_MS = 0.192;
const MAC_BYTES = 28;
/** The short gap, and then a 14-byte acknowledgement at 1 Mbit/s. */
const ACK_MS = 0.01 + PREAMBLE_MS + 0.112;
const FIRST_WINDOW_SLOTS = 32;
const LAST_WINDOW_SLOTS = 1024;
const MAX_TRIES = 7;
/** The usual length of ns-2's interface queue. */
const MAX_QUEUED = 50;
/** A frame survives one 10 dB weaker. Two-ray power falls as d⁴, so this is a ratio of d². */
const CAPTURE = Math.sqrt(10);

interface Frame {
  to: number | undefined;
  packet: Packet;
  bytes: number;
}

interface Sender {
  readonly node: number;
  /** The first is being sent. */
  readonly frames: Frame[];
  tries: number;
  startedAt: number;
  endsAt: number;
  /** The nodes that were on the air during the present try. */
  rivals: number[];
  readonly attempt: Task;
  readonly finish: Task;
}

/**
 * One shared channel, after 802.11's DCF: a frame takes airtime, a sender waits for those that it
 * senses, and frames that overlap at a receiver collide. Only a unicast is tried again.
 */
export class ContendedRadio implements Medium {
  readonly #senders: Sender[];
  readonly #onAir: Sender[] = [];
  readonly #hearers: Int32Array;
  readonly #random: Random;
  readonly #rangeSquared: number;
  readonly #senseSquared: number;
  readonly #ends: Ends;

  constructor(ends: Ends) {
    this.#ends = ends;
    this.#rangeSquared = ends.settings.range ** 2;
    this.#senseSquared = ends.settings.senseRange ** 2;
    this.#random = ends.streams('medium');
    this.#hearers = new Int32Array(ends.ids.length);
    this.#senders = ends.ids.map((_, node) => {
      const sender: Sender = {
        node,
        frames: [],
        tries: 0,
        startedAt: -Infinity,
        endsAt: -Infinity,
        rivals: [],
        attempt: () => this.#attempt(sender),
        finish: () => this.#finish(sender),
      };
      return sender;
    });
  }

  send(from: number, to: number, packet: Packet): void {
    this.#enqueue(from, { to, packet, bytes: this.#ends.bytesOf(packet) });
  }

  /** The jitter keeps the neighbours that pass a flood on from all starting together. */
  broadcast(from: number, packet: Packet): void {
    const { clock, settings, bytesOf } = this.#ends;
    const frame = { to: undefined, packet, bytes: bytesOf(packet) };
    clock.after(settings.jitterMs * this.#random(), () => this.#enqueue(from, frame));
  }

  neighbours(node: number): number[] {
    return inRange(this.#ends, node);
  }

  isOnline(): boolean {
    return true;
  }

  #enqueue(node: number, frame: Frame): void {
    const sender = this.#senders[node] as Sender;
    const { frames } = sender;
    if (frames.length >= MAX_QUEUED) return this.#ends.observer.lost(node, frame.to, frame.packet);
    if (frames.push(frame) === 1) this.#backOff(sender, this.#sensedUntil(node));
  }

  #backOff(sender: Sender, idleAt: number): void {
    const window = Math.min(FIRST_WINDOW_SLOTS << sender.tries, LAST_WINDOW_SLOTS);
    const slots = Math.floor(window * this.#random());
    this.#ends.clock.at(idleAt + DIFS_MS + slots * SLOT_MS, sender.attempt);
  }

  /** When the channel will be idle here. A frame that began in this very slot is not sensed yet. */
  #sensedUntil(node: number): number {
    const { clock, topology } = this.#ends;
    const sensedBefore = clock.now - SLOT_MS / 2;
    let until = clock.now;
    for (const other of this.#onAir) {
      if (other.endsAt <= until || other.startedAt > sensedBefore) continue;
      if (topology.squaredDistance(node, other.node) > this.#senseSquared) continue;
      until = other.endsAt;
    }
    return until;
  }

  #attempt(sender: Sender): void {
    const { clock, settings, observer } = this.#ends;
    const idleAt = this.#sensedUntil(sender.node);
    if (idleAt > clock.now) return this.#backOff(sender, idleAt);

    const { to, packet, bytes } = sender.frames[0] as Frame;
    if (sender.tries++ === 0) observer.sent(sender.node, to, packet, bytes);
    const megabits = to === undefined ? settings.broadcastMegabits : settings.megabits;
    const airMs = PREAMBLE_MS + (8 * (MAC_BYTES + bytes)) / (1000 * megabits);
    sender.startedAt = clock.now;
    sender.endsAt = clock.now + airMs + (to === undefined ? 0 : ACK_MS);
    if (sender.rivals.length > 0) sender.rivals = [];
    for (const other of this.#onAir) {
      other.rivals.push(sender.node);
      sender.rivals.push(other.node);
    }
    this.#onAir.push(sender);
    clock.at(sender.endsAt, sender.finish);
  }

  #finish(sender: Sender): void {
    const ends = this.#ends;
    const { node, frames } = sender;
    const last = this.#onAir.pop() as Sender;
    if (last !== sender) this.#onAir[this.#onAir.indexOf(sender)] = last;

    const { to, packet } = frames[0] as Frame;
    const isMissed = to !== undefined && !this.#reaches(sender, to);
    if (isMissed && sender.tries < MAX_TRIES) return this.#backOff(sender, ends.clock.now);
    sender.tries = 0;
    frames.shift();
    if (frames.length > 0) this.#backOff(sender, ends.clock.now);

    if (to === undefined) this.#spread(sender, packet);
    else if (isMissed) bounce(ends, node, to, packet);
    else ends.tell(to, { type: 'packet', packet });
  }

  #spread(sender: Sender, packet: Packet): void {
    const { topology, observer, ignores, tell } = this.#ends;
    const input: Input = { type: 'packet', packet };
    const count = topology.neighbours(sender.node, this.#hearers);
    for (let index = 0; index < count; index++) {
      const hearer = this.#hearers[index] as number;
      if (ignores(hearer, packet)) continue;
      if (sender.rivals.length === 0 || this.#reaches(sender, hearer)) tell(hearer, input);
      else observer.lost(sender.node, hearer, packet);
    }
  }

  /** A node that was itself sending is a rival at no distance, and so hears nothing. */
  #reaches({ node, rivals }: Sender, hearer: number): boolean {
    const { topology } = this.#ends;
    const squared = topology.squaredDistance(node, hearer);
    if (squared > this.#rangeSquared) return false;
    for (const rival of rivals) {
      if (topology.squaredDistance(rival, hearer) <= CAPTURE * squared) return false;
    }
    return true;
  }
}
