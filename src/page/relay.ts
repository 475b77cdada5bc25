import type { Copy } from '../core/document.ts';
import { ArrivingBody } from '../mesh/body.ts';
import { DIRECT_HEADER, type Origin } from '../mesh/origin.ts';
import type { DocumentRecord } from '../trust/record.ts';
import type { Relaying } from './api.ts';
import type { Preferences } from './preferences.ts';

/** What a visitor's connection may spend in a day on fetches that they did not ask for. */
export const RELAY_BYTES_A_DAY = 50_000_000;

const DAY_MS = 24 * 60 * 60 * 1000;

/** Only Chromium says. */
function isMetered(): boolean {
  const { connection } = navigator as { connection?: { saveData?: boolean; type?: string } };
  return connection?.saveData === true || connection?.type === 'cellular';
}

/** A terminal's duty as a gateway: it fetches shared documents for those who have no uplink. */
export class Relay {
  readonly #origin: Origin;
  readonly #preferences: Preferences;
  readonly #onChange: () => void;

  /** `onChange` runs whenever `state` may have changed. */
  constructor(origin: Origin, preferences: Preferences, onChange = (): void => undefined) {
    this.#origin = origin;
    this.#preferences = preferences;
    this.#onChange = onChange;
  }

  get state(): Relaying {
    const choice = this.#preferences.get('relaying');
    if (choice === 'off') return 'off';
    if (choice !== 'on' && isMetered()) return 'ask';
    return this.#spentBytes < RELAY_BYTES_A_DAY ? 'on' : 'spent';
  }

  get isWilling(): boolean {
    return this.state === 'on';
  }

  /** Throws where the choice cannot be kept. */
  choose(on: boolean): void {
    this.#preferences.set('relaying', on ? 'on' : 'off');
    this.#onChange();
  }

  async fetch(record: DocumentRecord): Promise<Copy | 'refused' | 'failed'> {
    const { path: key, version, size, ttlSeconds } = record;
    if (record.status !== 200 || !this.#spend(size)) return 'refused';
    const blocks = await this.#origin.document(record, { headers: { [DIRECT_HEADER]: '1' } });
    if (typeof blocks === 'string') {
      this.#spend(-size);
      return 'failed';
    }
    const body = new ArrivingBody(record, blocks);
    return { key, version, size, ttlMs: ttlSeconds * 1000, ageMs: 0, body };
  }

  get #spentBytes(): number {
    const [day, bytes] = (this.#preferences.get('relayed') ?? '').split(' ').map(Number);
    return (day === today() && bytes) || 0;
  }

  /** What cannot be counted is not spent. */
  #spend(bytes: number): boolean {
    const total = this.#spentBytes + bytes;
    if (total > RELAY_BYTES_A_DAY) return false;
    try {
      this.#preferences.set('relayed', `${today()} ${total}`);
      return true;
    } catch {
      return false;
    }
  }
}

const today = (): number => Math.floor(Date.now() / DAY_MS);
