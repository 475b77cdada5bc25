import type { SealedRecord } from '../content/seal.ts';

/** Of documents that are not stored here. A record is needed while its blocks pass through. */
const MAX_PASSING = 2048;

export interface SealedRecordsOwner {
  isHeld(path: string): boolean;
  superseded(record: SealedRecord): void;
}

/** The newest verified record that a terminal has seen of each proxied document. */
export class SealedRecords {
  readonly #records = new Map<string, SealedRecord>();
  readonly #owner: SealedRecordsOwner;
  #pruneAt = MAX_PASSING;

  constructor(owner: SealedRecordsOwner) {
    this.#owner = owner;
  }

  get(path: string): SealedRecord | undefined {
    return this.#records.get(path);
  }

  /** From a neighbour, who must not be able to bring an old version back. */
  offer(record: SealedRecord): void {
    if (record.seal.signedAt > (this.get(record.path)?.seal.signedAt ?? 0)) this.set(record);
  }

  set(record: SealedRecord): void {
    const known = this.get(record.path);
    if (this.#records.size >= this.#pruneAt) this.#prune();
    this.#records.delete(record.path);
    this.#records.set(record.path, record);
    if (known && known.version !== record.version) this.#owner.superseded(known);
  }

  #prune(): void {
    const passing = [...this.#records.keys()].filter((path) => !this.#owner.isHeld(path));
    for (const path of passing.slice(0, -MAX_PASSING / 2)) this.#records.delete(path);
    this.#pruneAt = this.#records.size + MAX_PASSING / 2;
  }
}
