/** A receiver answers once this many bytes of chunk segments have come, or else within a second. */
export const RECEIPT_BYTES = 16 * 1024;

/** With fewer than three receipts under way, the link would idle between them. */
const SMALLEST_BYTES = 3 * RECEIPT_BYTES;
const LARGEST_BYTES = 4 * 1024 * 1024;
/** Added to twice the shortest round trip. More rides out a busy tab; less lets a page pass sooner. */
const SLACK_MS = 8;
/** The shortest round trip is measured anew this often, as the path or its other traffic changes. */
const REMEASURE_MS = 10_000;

interface SentSegment {
  /** All bytes sent, up to this segment's last. */
  end: number;
  at: number;
  /** Whether enough was in flight for its round trip to say that more would fit. */
  isProbe: boolean;
}

/**
 * How many bytes of payloads may be in flight on a link. SCTP fills every queue on the path, and
 * what has been handed to it cannot be overtaken. So this follows the round trip from a segment to its
 * receipt, as FAST TCP does, and keeps the path busy but its queues short.
 */
export class SendWindow {
  bytes = SMALLEST_BYTES;
  #sent = 0;
  #received = 0;
  #shortestMs = Infinity;
  #measuredAt = -Infinity;
  /** The path's queues are left to empty, or our own bytes in them would count as its length. */
  #isEmptying = false;
  readonly #segments: SentSegment[] = [];

  get hasSegmentsInFlight(): boolean {
    return this.#segments.length > 0;
  }

  get roomBytes(): number {
    return (this.#isEmptying ? RECEIPT_BYTES : this.bytes) - (this.#sent - this.#received);
  }

  noteSegment(length: number, now: number): void {
    if (now - this.#measuredAt > REMEASURE_MS && this.#sent - this.#received < RECEIPT_BYTES) {
      this.#shortestMs = Infinity;
      this.#measuredAt = now;
      this.#isEmptying = false;
    }
    this.#sent += length;
    this.#segments.push({ end: this.#sent, at: now, isProbe: this.roomBytes < this.bytes / 2 });
  }

  /** `total` is all that the far end has received. False if no segment in flight ends there. */
  noteReceipt(total: number, now: number): boolean {
    const count = this.#segments.findIndex(({ end }) => end === total) + 1;
    const segment = this.#segments.splice(0, count).at(-1);
    if (!segment) return false;
    const newBytes = total - this.#received;
    this.#received = total;
    this.#isEmptying = now - this.#measuredAt > REMEASURE_MS;
    // A smaller receipt was held back, so its time says nothing about the path.
    if (newBytes >= RECEIPT_BYTES) this.#adjust(segment, newBytes, now);
    return true;
  }

  #adjust({ at, isProbe }: SentSegment, newBytes: number, now: number): void {
    const tripMs = now - at;
    this.#shortestMs = Math.min(this.#shortestMs, tripMs);
    const change = Math.min((2 * this.#shortestMs + SLACK_MS) / tripMs - 1, 1);
    if (change > 0 && !isProbe) return;
    // In one round trip it goes half of the way, as the whole way would overshoot.
    const bytes = this.bytes + (newBytes * change) / 2;
    this.bytes = Math.min(Math.max(bytes, SMALLEST_BYTES), LARGEST_BYTES);
  }
}
