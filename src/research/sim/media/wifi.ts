import type { Random } from '../chance.ts';
import type { Ends } from './medium.ts';

/** What SCTP puts in one datagram, and what IP, UDP, DTLS and SCTP add to that. */
const DATAGRAM_BYTES = 1160;
const OVERHEAD_BYTES = 93;
/** Chromium's least wait before it sends again what was not acknowledged. */
const TIMEOUT_MS = 400;
/** A loss is noticed sooner if this many later datagrams arrive. */
const LATER_DATAGRAMS = 3;

/**
 * One channel that everyone shares. A packet crosses it twice: to the access point, and on from
 * there. Data channels are reliable and ordered, so a loss costs airtime and delay.
 */
export class Wifi {
  #busyUntil = 0;
  /** Airtime owed to traffic that nothing waits for. It fills gaps, and takes half of the rest. */
  #backlogMs = 0;
  /** By sender and receiver: until when a packet that is being sent again holds up later ones. */
  readonly #heldUntil = new Map<number, number>();
  readonly #random: Random;
  readonly #ends: Ends;

  constructor(ends: Ends) {
    this.#ends = ends;
    this.#random = ends.streams('medium');
  }

  /** Returns when the last byte is across, given when it has left the sender's own queue. */
  send(from: number, to: number, bytes: number, sentAt: number): number {
    const { ids, settings } = this.#ends;
    const datagrams = Math.ceil(bytes / DATAGRAM_BYTES);
    let [lost, delayMs, tailMs] = [0, 0, 0];
    for (let left = settings.loss > 0 ? datagrams : 0; left > 0; left--) {
      let waitMs = 0;
      for (let tries = 0; this.#random() < settings.loss; tries++, lost++) {
        const isNoticed = tries === 0 && left > LATER_DATAGRAMS;
        if (isNoticed) delayMs += 2 * settings.latencyMs;
        else waitMs += TIMEOUT_MS * 2 ** tries;
      }
      tailMs = Math.max(tailMs, waitMs);
    }
    const airBytes = (bytes + datagrams * OVERHEAD_BYTES) * (1 + lost / Math.max(1, datagrams));
    const at = Math.max(sentAt, this.#occupy(2 * airBytes)) + delayMs + tailMs;
    const link = from * ids.length + to;
    const heldUntil = this.#heldUntil.get(link) ?? 0;
    if (heldUntil > at) return heldUntil;
    if (lost > 0) this.#heldUntil.set(link, at);
    else if (heldUntil > 0) this.#heldUntil.delete(link);
    return at;
  }

  /** What comes from the origin crosses only once. */
  spend(bytes: number, crossings = 2): void {
    this.#occupy(0);
    this.#backlogMs += this.#airtimeMs(crossings * bytes * (1 + OVERHEAD_BYTES / DATAGRAM_BYTES));
  }

  #occupy(bytes: number): number {
    const startAt = Math.max(this.#busyUntil, this.#ends.clock.now);
    const ownMs = this.#airtimeMs(bytes);
    const backlogMs = Math.max(0, this.#backlogMs - (startAt - this.#busyUntil));
    const sharedMs = Math.min(backlogMs, ownMs);
    this.#backlogMs = backlogMs - sharedMs;
    return (this.#busyUntil = startAt + ownMs + sharedMs);
  }

  #airtimeMs(bytes: number): number {
    const { wifiMegabits } = this.#ends.settings;
    return wifiMegabits === 'inf' ? 0 : bytes / (125 * wifiMegabits);
  }
}
