import { LRUCache } from 'lru-cache';
import type { SealedRecord } from '../../content/seal.ts';
import type { Asking } from './asking.ts';
import type { Body } from './body.ts';
import { tokensOf, valueOf, type Fields } from './fields.ts';
import type { CacheRules } from './cache-rules.ts';

const MAX_VARIANTS = 16;
/** Headers, the record and the cache's own bookkeeping. */
const OVERHEAD_BYTES = 4096;

/** A stored response. */
export interface Entry {
  status: number;
  reason: string;
  fields: Fields;
  body: Body;
  rules: CacheRules;
  /** When it was asked for, on the monotonic clock. The time on the way counts towards its age. */
  askedAtMs: number;
  /** What its request had in the fields that `Vary` names. */
  variant: string;
  /** Absent unless it may be shared. */
  record?: SealedRecord | undefined;
}

/** In seconds. */
export const ageOf = ({ rules, askedAtMs }: Entry): number =>
  rules.age + (performance.now() - askedAtMs) / 1000;

/** In seconds. Below zero while it is fresh. */
export const overdueOf = (entry: Entry): number => ageOf(entry) - entry.rules.lifetime;

/** RFC 9111, §4.1. A body is stored decoded, so `Accept-Encoding` tells no two apart. */
export function variantOf({ fields: asked }: Asking, fields: Fields): string {
  const names = tokensOf(fields, 'vary').filter((name) => name !== 'accept-encoding');
  const tidy = (name: string): string | undefined => {
    const value = valueOf(asked, name)?.replace(/\s*,\s*/g, ',');
    return name === 'accept-language' ? value?.toLowerCase() : value;
  };
  return JSON.stringify(names.sort().map((name) => [name, tidy(name)]));
}

export const keyOf = ({ kind, target }: Pick<Asking, 'kind' | 'target'>): string =>
  `${kind} ${target}`;

/** The proxy's memory. The least recently used URL goes first. */
export class Entries {
  /** Rises with each invalidation, so that an answer which was on its way meanwhile is not stored. */
  #writes = 0;
  readonly #writtenAt = new LRUCache<string, number>({ max: 10_000 });
  readonly #variants: LRUCache<string, Entry[]>;

  constructor(budgetBytes: number) {
    this.#variants = new LRUCache({
      maxSize: Math.max(1, budgetBytes),
      sizeCalculation: (entries, key) =>
        entries.reduce(
          (sum, { body }) => sum + body.bytes.length + (body.gzipped?.length ?? 0) + OVERHEAD_BYTES,
          key.length,
        ),
    });
  }

  get bytes(): number {
    return this.#variants.calculatedSize;
  }

  get(asking: Asking): Entry | undefined {
    const variants = this.#variants.get(keyOf(asking));
    return variants?.find(({ variant, fields }) => variant === variantOf(asking, fields));
  }

  /** The public copy, whatever a request's own headers are. */
  shared(target: string): Entry | undefined {
    return this.#variants.get(keyOf({ kind: 'plain', target }))?.find(({ record }) => record);
  }

  /** Call it before asking the origin. The result stores the answer, or with none drops what it replaces. */
  reserve(asking: Asking): (entry?: Entry) => void {
    const [since, sinceMs] = [this.#writes, performance.now()];
    return (entry) => {
      if ((this.#writtenAt.get(asking.target) ?? 0) > since) return;
      const replaced = this.get(asking);
      if (replaced && replaced.askedAtMs > sinceMs) return;
      const others = this.#variants.get(keyOf(asking))?.filter((each) => each !== replaced) ?? [];
      const all = [...(entry ? [entry] : []), ...others].slice(0, MAX_VARIANTS);
      this.#variants.set(keyOf(asking), all.length > 0 ? all : undefined);
    };
  }

  invalidate(target: string): void {
    this.#writtenAt.set(target, ++this.#writes);
    for (const kind of ['plain', 'custom'] as const) this.#variants.delete(keyOf({ kind, target }));
  }
}
