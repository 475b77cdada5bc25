import type { Input } from '../../../../core/terminal/boundary.ts';
import type { Packet } from '../../../../core/terminal/packet.ts';
import type { Random } from '../../chance.ts';
import { bounce, inRange, isRouting, type Ends, type Medium } from '../medium.ts';
import { Access, type Sendable } from './access.ts';
import { Air, type Signal } from './air.ts';
import { Arp, ARP_BYTES } from './arp.ts';

/** The usual length of ns-2's interface queue. */
const MAX_QUEUED = 50;

interface Frame extends Sendable {
  /** Absent in ARP's own frames. */
  packet: Packet | undefined;
  /** Whose address an ARP request asks for. */
  sought?: number;
}

/** One shared 802.11b channel, and each node's queue for it. It is checked against ns-2's. */
export class ContendedRadio implements Medium {
  readonly #queues: Frame[][];
  readonly #air: Air;
  readonly #access: Access<Frame>;
  readonly #arp: Arp<Frame>;
  readonly #hearers: Int32Array;
  readonly #random: Random;
  readonly #ends: Ends;

  constructor(ends: Ends) {
    const { settings, clock, topology, observer, ids } = ends;
    const nodes = ids.length;
    this.#ends = ends;
    this.#queues = ids.map(() => []);
    this.#hearers = new Int32Array(nodes);
    const random = (this.#random = ends.streams('medium'));
    const air = (this.#air = new Air(topology, settings.range, settings.senseRange));
    this.#access = new Access<Frame>(
      { air, clock, random, settings, nodes },
      {
        next: (node) => this.#queues[node]?.shift(),
        began: (node, { to, packet, bytes }) => packet && observer.sent(node, to, packet, bytes),
        spread: (signal, frame) => this.#spread(signal, frame),
        arrived: (node, { to = 0, packet }) =>
          packet ? ends.tell(to, { type: 'packet', packet }) : this.#arp.heard(to, node),
        failed: (node, frame) => this.#bounce(node, frame),
      },
    );
    this.#arp = new Arp<Frame>(nodes, {
      ask: (node, sought) =>
        this.#enqueue(node, { to: undefined, packet: undefined, bytes: ARP_BYTES, sought }),
      release: (node, frame) => this.#enqueue(node, frame),
      displaced: (node, frame) => this.#lose(node, frame),
      unreachable: (node, frame) => clock.after(0, () => this.#bounce(node, frame)),
    });
  }

  send(from: number, to: number, packet: Packet): void {
    const frame = { to, packet, bytes: this.#ends.bytesOf(packet) };
    if (this.#ends.settings.arp) this.#arp.resolve(from, to, frame);
    else this.#enqueue(from, frame);
  }

  /** The jitter keeps neighbours that heard the same thing from all starting together. */
  broadcast(from: number, packet: Packet): void {
    const { clock, settings, bytesOf } = this.#ends;
    const frame = { to: undefined, packet, bytes: bytesOf(packet) };
    if (packet.path.length === 1 && isRouting(packet)) this.#enqueue(from, frame);
    else clock.after(settings.jitterMs * this.#random(), () => this.#enqueue(from, frame));
  }

  discardFor(node: number, neighbour: number): void {
    const queue = this.#queues[node] as Frame[];
    const isForNeighbour = ({ to, packet }: Frame): boolean => to === neighbour && !!packet;
    for (const frame of queue) if (isForNeighbour(frame)) this.#lose(node, frame);
    this.#queues[node] = queue.filter((frame) => !isForNeighbour(frame));
  }

  neighbours(node: number): number[] {
    return inRange(this.#ends, node);
  }

  isOnline(): boolean {
    return true;
  }

  /** Routing's packets go to the front. */
  #enqueue(node: number, frame: Frame): void {
    const queue = this.#queues[node] as Frame[];
    if (queue.length > 0 && frame.packet && isRouting(frame.packet)) queue.unshift(frame);
    else queue.push(frame);
    if (queue.length >= MAX_QUEUED) this.#lose(node, queue.pop() as Frame);
    this.#access.wake(node);
  }

  #spread(signal: Signal, { packet, sought }: Frame): void {
    const { topology, observer, ignores, tell } = this.#ends;
    const { from } = signal;
    const input: Input | undefined = packet && { type: 'packet', packet };
    const count = topology.neighbours(from, this.#hearers);
    for (let index = 0; index < count; index++) {
      const hearer = this.#hearers[index] as number;
      if (packet && ignores(hearer, packet)) continue;
      if (signal.rivals && !this.#air.isRead(signal, hearer)) {
        if (packet) observer.lost(from, hearer, packet);
      } else if (input) {
        tell(hearer, input);
      } else {
        this.#arp.heard(hearer, from);
        if (hearer === sought)
          this.#enqueue(hearer, { to: from, packet: undefined, bytes: ARP_BYTES });
      }
    }
  }

  #bounce(node: number, { to = 0, packet }: Frame): void {
    if (packet) bounce(this.#ends, node, to, packet);
  }

  #lose(node: number, { to, packet }: Frame): void {
    if (packet) this.#ends.observer.lost(node, to, packet);
  }
}
