import { createRecord, PUBLIC_COPY_FORMAT, type DocumentRecord } from '../../content/record.ts';
import { freshnessOf, type SiteOptions } from '../config/site-options.ts';
import type { Copy } from './copy.ts';
import type { Shelf } from './shelf.ts';

/** A snapshot, as the catalogue lists it. */
export class SnapshotRecords {
  readonly #shelf: Shelf;
  readonly #site: SiteOptions;
  readonly #records = new WeakMap<Copy, DocumentRecord>();
  #byVersion = new Map<string, Copy>();

  constructor(shelf: Shelf, site: SiteOptions) {
    this.#shelf = shelf;
    this.#site = site;
  }

  /** What the copies load from other hosts. */
  get foreign(): string[] {
    return [...this.#shelf.copies.values()].flatMap(({ foreign }) => foreign);
  }

  placeOf(key: string): string | undefined {
    const copy = this.#shelf.copies.get(key);
    return copy && this.#shelf.placeOf(copy);
  }

  async list(): Promise<DocumentRecord[]> {
    const byVersion = new Map<string, Copy>();
    const records: DocumentRecord[] = [];
    for (const [key, copy] of [...this.#shelf.copies]) {
      const record = this.#records.get(copy) ?? (await this.#recordOf(key, copy));
      this.#records.set(copy, record);
      byVersion.set(record.version, copy);
      records.push(record);
    }
    this.#byVersion = byVersion;
    return records;
  }

  /** Undefined unless that version is listed, and its bytes are whole. */
  async bodyOf(version: string): Promise<{ copy: Copy; bytes: Buffer } | undefined> {
    const copy = this.#byVersion.get(version);
    const bytes = copy && (await this.#shelf.read(copy));
    if (copy && !bytes) copy.checkedAt = 0;
    return bytes && { copy, bytes };
  }

  async #recordOf(key: string, copy: Copy): Promise<DocumentRecord> {
    const freshness = freshnessOf(this.#site, key.replace(/[?#].*/s, ''));
    const record = await createRecord({ ...copy, path: key, ...freshness });
    return {
      ...record,
      format: PUBLIC_COPY_FORMAT,
      ...(copy.differs && { differs: copy.differs }),
    };
  }
}
