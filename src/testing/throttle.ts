import { setTimeout as sleep } from 'node:timers/promises';

/** A slow uplink. All who are behind it share its rate. */
export interface Pace {
  bitsPerSecond?: number;
  /** Added before each answer begins. */
  latencyMs?: number;
}

/** Bytes go in pieces that take this long, so that a slow answer never looks like a silent one. */
const PIECE_MS = 20;

export class Throttle {
  readonly latencyMs: number;
  readonly pieceBytes: number;
  readonly #bytesPerMs: number;
  #freeAt = 0;

  constructor({ bitsPerSecond = Infinity, latencyMs = 0 }: Pace) {
    if (!(bitsPerSecond > 0) || !(latencyMs >= 0)) {
      throw new RangeError(
        'A throttle needs a bitsPerSecond above 0, and a latencyMs of 0 or more.',
      );
    }
    this.latencyMs = latencyMs;
    this.#bytesPerMs = bitsPerSecond / 8000;
    this.pieceBytes = Math.ceil(PIECE_MS * this.#bytesPerMs);
  }

  /** Resolves when that many bytes have had their turn on the line. */
  carry(bytes: number): Promise<void> {
    const now = performance.now();
    this.#freeAt = Math.max(this.#freeAt, now - PIECE_MS) + bytes / this.#bytesPerMs;
    return sleep(Math.max(0, this.#freeAt - now), undefined, { ref: false });
  }
}
