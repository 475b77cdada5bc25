/** The wait between checks of an origin that is up: half of the shortest TTL, within these bounds. */
export interface PollMs {
  least: number;
  most: number;
}

/** Signalling usually reports a change sooner. A phone shares a thin uplink, so it asks seldom. */
const PHONE_POLL_MS: PollMs = { least: 60_000, most: 60_000 };
const DOWN_POLL_MS = 5000;

/**
 * Whether a peer has an uplink, which is to say that the origin answers, and when to check again.
 * Whether the peer will spend that uplink on others is no concern of this.
 */
export class Uplink {
  /** Undefined until something has been asked of the origin. */
  isUp: boolean | undefined;
  checkAt = Infinity;
  /** When `checkAt` was set. An earlier time means that the clock has been set back. */
  plannedAt = -Infinity;
  shortestTtlMs = Infinity;
  #hasSignaling = false;
  readonly #random: () => number;
  readonly #pollMs: PollMs;

  constructor(random: () => number, pollMs = PHONE_POLL_MS) {
    this.#random = random;
    this.#pollMs = pollMs;
  }

  /** Takes the outcome of a request to the origin, and returns whether that is news. */
  note(now: number, up: boolean): boolean {
    if (up === this.isUp) return false;
    this.isUp = up;
    this.checkLater(now);
    return true;
  }

  /** The origin and its signalling tend to come and go together. Returns whether to check now. */
  noteSignaling(up: boolean): boolean {
    const isNews = up !== this.#hasSignaling;
    this.#hasSignaling = up;
    return isNews && up === (this.isUp === false);
  }

  checkLater(now: number): void {
    const { least, most } = this.#pollMs;
    const waitMs = this.isUp
      ? Math.max(least, Math.min(most, this.shortestTtlMs / 2))
      : DOWN_POLL_MS;
    this.plannedAt = now;
    // Jittered, so that a crowd does not ask at once.
    this.checkAt = now + waitMs * (0.75 + this.#random() / 2);
  }
}
