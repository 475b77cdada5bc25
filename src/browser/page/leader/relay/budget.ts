import { RELAY_BYTES_A_DAY } from '../../../../core/fetch/defaults.ts';
import type { Preferences } from '../../preferences.ts';

const DAY_MS = 24 * 60 * 60 * 1000;

const today = (): number => Math.floor(Date.now() / DAY_MS);

export const msUntilRenewal = (): number => DAY_MS - (Date.now() % DAY_MS);

/** The day's bytes for relaying. The count outlives the page, so a reload does not renew it. */
export class RelayBudget {
  readonly #preferences: Preferences;
  readonly #bytesADay: number;

  constructor(preferences: Preferences, bytesADay = RELAY_BYTES_A_DAY) {
    this.#bytesADay = bytesADay;
    this.#preferences = preferences;
  }

  get leftBytes(): number {
    const [day, bytes] = (this.#preferences.get('relayed') ?? '').split(' ').map(Number);
    return this.#bytesADay - ((day === today() && bytes) || 0);
  }

  /** Spends in advance, and returns a way to give some back. Undefined if too little is left. */
  reserve(bytes: number): ((unusedBytes: number) => void) | undefined {
    const day = today();
    if (bytes > this.leftBytes || !this.#add(bytes)) return undefined;
    return (unusedBytes) => void (day === today() && this.#add(-unusedBytes));
  }

  /** What cannot be counted is not spent. */
  #add(bytes: number): boolean {
    try {
      this.#preferences.set('relayed', `${today()} ${this.#bytesADay - this.leftBytes + bytes}`);
      return true;
    } catch {
      return false;
    }
  }
}
