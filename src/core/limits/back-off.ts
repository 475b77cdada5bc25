import type { TerminalId } from '../terminal/packet.ts';

const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 15_000;
const BAN_MS = 10 * 60_000;
const MAX_REMEMBERED = 1024;

/** Which terminals are not worth a call just now, and which are not even answered. */
export class BackOff {
  readonly #setbacks = new Map<TerminalId, { failures: number; until: number }>();
  /** Apart from the setbacks, so that no number of failed calls pushes a ban out. */
  readonly #bans = new Map<TerminalId, number>();

  mayCall(id: TerminalId, now: number): boolean {
    return (this.#setbacks.get(id)?.until ?? now) <= now && this.mayAnswer(id, now);
  }

  mayAnswer(id: TerminalId, now: number): boolean {
    return (this.#bans.get(id) ?? now) <= now;
  }

  failed(id: TerminalId, now: number): void {
    const failures = this.#setbacks.get(id)?.failures ?? 0;
    const until = now + Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** failures);
    remember(this.#setbacks, id, { failures: failures + 1, until }, MAX_REMEMBERED);
  }

  ban(id: TerminalId, now: number): void {
    remember(this.#bans, id, now + BAN_MS, MAX_REMEMBERED);
  }

  succeeded(id: TerminalId): void {
    this.#setbacks.delete(id);
  }
}

/** Sets an entry of a table that strangers fill. The one set longest ago makes room. */
export function remember<V>(map: Map<TerminalId, V>, id: TerminalId, value: V, most: number): void {
  map.delete(id);
  map.set(id, value);
  if (map.size > most) map.delete(map.keys().next().value as TerminalId);
}
