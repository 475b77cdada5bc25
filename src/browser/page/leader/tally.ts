import type { ByteCounts } from '../../../peer/signaling/protocol.ts';

/** The first report comes soon, as many visits are short. Later ones spare the server. */
const FIRST_REPORT_MS = 2000;
const REPORT_MS = 30_000;

/** Gathers where this browser's bytes came from, for the server's metrics. No path goes with them. */
export class Tally {
  #counts: ByteCounts = {};
  #waitMs = FIRST_REPORT_MS;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #send: (counts: ByteCounts) => boolean;

  /** `send` returns false if there is no server just now. */
  constructor(send: (counts: ByteCounts) => boolean) {
    this.#send = send;
  }

  add(counts: ByteCounts): void {
    for (const source of Object.keys(counts) as (keyof ByteCounts)[]) {
      this.#counts[source] = (this.#counts[source] ?? 0) + (counts[source] ?? 0);
    }
    this.reportSoon();
  }

  reportSoon(): void {
    if (Object.keys(this.#counts).length === 0) return;
    this.#timer ??= setTimeout(() => this.#report(), this.#waitMs * (0.5 + Math.random()));
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#counts = {};
  }

  #report(): void {
    this.#timer = undefined;
    if (!this.#send(this.#counts)) return;
    this.#counts = {};
    this.#waitMs = REPORT_MS;
  }
}
