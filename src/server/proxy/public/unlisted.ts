import { LRUCache } from 'lru-cache';
import type { Signer } from '../../../content/keys.ts';
import { createRecord } from '../../../content/record.ts';
import { sealRecord, type SealedRecord } from '../../../content/seal.ts';
import { freshnessOf, type SiteOptions } from '../../config/site-options.ts';
import type { Lead } from '../../crawl/frontier.ts';
import type { Snapshot } from '../../snapshot/snapshot.ts';

const OVERHEAD_BYTES = 4096;
/** Visitors choose these URLs, and must not be able to hold up the crawl. */
const MAX_UNDER_WAY = 8;
const SHORTEST_MS = 1000;

export interface Sealed {
  /** Absent if the origin gives a stranger nothing there. */
  found?: { record: SealedRecord; bytes: Buffer; gist: string };
  /** On the monotonic clock. */
  readAt: number;
}

/**
 * Public copies of what no link leads to, such as the data that a script fetches. Each is sealed by
 * itself and never listed, as its URL may be a secret.
 */
export class UnlistedCopies {
  readonly #snapshot: Snapshot;
  readonly #site: SiteOptions;
  readonly #signer: Signer;
  readonly #kept: LRUCache<string, Sealed>;
  readonly #underWay = new Map<string, Promise<void>>();
  #signedAt = 0;

  constructor(snapshot: Snapshot, site: SiteOptions, signer: Signer, budgetBytes: number) {
    this.#snapshot = snapshot;
    this.#site = site;
    this.#signer = signer;
    this.#kept = new LRUCache({
      maxSize: Math.max(1, budgetBytes),
      sizeCalculation: ({ found }) => (found?.bytes.length ?? 0) + OVERHEAD_BYTES,
    });
  }

  get bytes(): number {
    return this.#kept.calculatedSize;
  }

  stored({ target }: Lead): Sealed | undefined {
    return this.#kept.get(target);
  }

  /** Asks the origin if the copy is due. Never rejects. */
  async current(lead: Lead): Promise<Sealed | undefined> {
    const { target, key } = lead;
    const freshness = freshnessOf(this.#site, key.replace(/\?.*/s, ''));
    const ageMs = performance.now() - (this.stored(lead)?.readAt ?? -Infinity);
    const isDue = ageMs >= Math.max(SHORTEST_MS, 1000 * freshness.ttlSeconds);
    const read = async (): Promise<void> => {
      const readAt = performance.now();
      const made = await this.#snapshot.read(lead);
      if (!made) return void this.#kept.set(target, { readAt });
      const { gist } = made.copy;
      const held = this.stored(lead)?.found;
      const [facts, bytes] =
        held?.gist === gist ? [held.record, held.bytes] : [made.copy, made.bytes];
      this.#signedAt = Math.max(Date.now(), this.#signedAt + 1);
      const plain = await createRecord({ ...facts, path: target, ...freshness });
      const record = await sealRecord(this.#signer, plain, this.#signedAt);
      this.#kept.set(target, { readAt, found: { record, bytes, gist } });
    };
    if (isDue && !this.#underWay.has(target) && this.#underWay.size < MAX_UNDER_WAY) {
      const reading = read()
        .catch(() => undefined)
        .finally(() => this.#underWay.delete(target));
      this.#underWay.set(target, reading);
    }
    await this.#underWay.get(target);
    return this.stored(lead);
  }

  /** It is read anew when it is next asked for. */
  invalidate(lead: Lead): void {
    this.#kept.delete(lead.target);
  }
}
