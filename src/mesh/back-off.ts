import type { TerminalId } from '../core/packet.ts';

const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 15_000;
const BAN_MS = 10 * 60_000;
const MAX_REMEMBERED = 1024;

interface Setback {
  failures: number;
  until: number;
  isBan: boolean;
}

/** Which terminals are not worth a call just now, and which are not even answered. */
export class BackOff {
  readonly #setbacks = new Map<TerminalId, Setback>();

  mayCall(id: TerminalId): boolean {
    return (this.#setbacks.get(id)?.until ?? 0) <= performance.now();
  }

  mayAnswer(id: TerminalId): boolean {
    return !this.#setbacks.get(id)?.isBan || this.mayCall(id);
  }

  failed(id: TerminalId): void {
    const failures = this.#setbacks.get(id)?.failures ?? 0;
    const waitMs = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** failures);
    this.#note(id, { failures: failures + 1, until: performance.now() + waitMs, isBan: false });
  }

  ban(id: TerminalId): void {
    this.#note(id, { failures: 0, until: performance.now() + BAN_MS, isBan: true });
  }

  succeeded(id: TerminalId): void {
    this.#setbacks.delete(id);
  }

  #note(id: TerminalId, setback: Setback): void {
    this.#setbacks.delete(id);
    this.#setbacks.set(id, setback);
    const [oldest = id] = this.#setbacks.keys();
    if (this.#setbacks.size > MAX_REMEMBERED) this.#setbacks.delete(oldest);
  }
}
