import type { Topology } from '../../topology/topology.ts';
import { EIFS_MS, FLIGHT_MS } from './timing.ts';

/** A signal survives a later one that is 10 dB weaker. */
const CAPTURE = 10;
/** Two-ray ground loss grows as d² up to this distance, and as d⁴ beyond: 914 MHz, 1.5 m high. */
const CROSSOVER_SQUARED = 86.2 ** 2;

const lossOver = (squared: number): number => squared * Math.max(squared, CROSSOVER_SQUARED);

/** One frame on the air. */
export interface Signal {
  readonly from: number;
  readonly to: number | undefined;
  readonly startsAt: number;
  readonly endsAt: number;
  /** Whoever reads it stays silent until then, for the rest of its exchange. */
  readonly reservedUntil: number;
  /** The signals that overlap it in time. */
  rivals: Signal[] | undefined;
}

/** The signals of the moment: who can read each, and whom each keeps silent. */
export class Air {
  readonly #signals: Signal[] = [];
  readonly #topology: Topology;
  readonly #rangeSquared: number;
  readonly #senseSquared: number;

  constructor(topology: Topology, range: number, senseRange: number) {
    this.#topology = topology;
    this.#rangeSquared = range ** 2;
    this.#senseSquared = senseRange ** 2;
  }

  add(signal: Signal, now: number): void {
    const signals = this.#signals;
    let kept = 0;
    for (const other of signals) {
      if (other.reservedUntil < now && other.endsAt + EIFS_MS < now) continue;
      signals[kept++] = other;
      if (other.endsAt <= signal.startsAt) continue;
      (other.rivals ??= []).push(signal);
      (signal.rivals ??= []).push(other);
    }
    signals[kept++] = signal;
    // Setting the length would be far slower.
    while (signals.length > kept) signals.pop();
  }

  /** Until when a signal keeps a node from sending; 0 if it is too far away to be sensed. */
  holds(signal: Signal, node: number): number {
    if (signal.from === node || signal.to === node) return this.#holdsParty(signal, node);
    const squared = this.#topology.squaredDistance(signal.from, node);
    if (squared <= this.#rangeSquared) return signal.reservedUntil;
    return squared <= this.#senseSquared ? signal.endsAt + EIFS_MS : 0;
  }

  /** When the channel will be idle at a node, by the signals so far. */
  idleAt(node: number, now: number): number {
    let until = now;
    for (const signal of this.#signals) {
      if (signal.reservedUntil <= until && signal.endsAt + EIFS_MS <= until) continue;
      until = Math.max(until, this.holds(signal, node));
    }
    return until;
  }

  /**
   * Asked once the signal has ended. A receiver stays with the first signal that it senses, however
   * weak, and hears nothing while it sends.
   */
  isRead({ from, startsAt, rivals }: Signal, hearer: number): boolean {
    const topology = this.#topology;
    const squared = topology.squaredDistance(from, hearer);
    if (squared > this.#rangeSquared) return false;
    if (!rivals) return true;
    const bearable = CAPTURE * lossOver(squared);
    for (const rival of rivals) {
      const apart = rival.from === hearer ? 0 : topology.squaredDistance(rival.from, hearer);
      if (apart > this.#senseSquared) continue;
      if (rival.startsAt < startsAt - FLIGHT_MS || lossOver(apart) <= bearable) return false;
    }
    return true;
  }

  /** The two ends of an exchange are not bound by its reservation. */
  #holdsParty({ from, endsAt }: Signal, node: number): number {
    const isSensed =
      from === node || this.#topology.squaredDistance(from, node) <= this.#senseSquared;
    return isSensed ? endsAt : 0;
  }
}
