import { CLOCK_SLACK_MS, type Entry } from '../document.ts';

/** How long a page may stay open on an old release, and still load the rest of its code. */
export const RETIREMENT_MS = 24 * 60 * 60 * 1000;
/** A renewal writes to every stored copy, so a smaller gain is not worth one, unless TTLs are short. */
const RENEWAL_STEP_MS = 20_000;

/** As much of a document's record as decides what becomes of a copy. */
export interface Published {
  path: string;
  version: string;
  ttlSeconds: number;
  retired?: true;
}

/** As much of a verified catalogue as decides that. */
export interface Listing<R extends Published = Published> {
  readonly number: number;
  /** Above zero, or `Infinity`. */
  readonly shortestTtlSeconds: number;
  /** The documents whose names fix their bytes, and which open pages may ask for after removal. */
  readonly hashedAssets: Iterable<R>;
  get(path: string): R | undefined;
}

type RecordIn<C extends Listing> = NonNullable<ReturnType<C['get']>>;

/** A catalogue as one peer holds it. Times are on that peer's clock. */
export interface Release<C extends Listing = Listing> {
  catalogue: C;
  /** When the origin last gave it out. */
  vouchedAt: number;
  /** By path: the hashed assets that it, or a recent release, removed, and when that was learned. */
  retired: ReadonlyMap<string, { record: RecordIn<C>; since: number }>;
}

/** What a release makes of a stored copy. Each is also an input of the terminal. */
export type Verdict =
  | { type: 'invalid'; key: string; version: string }
  | { type: 'renewed'; key: string; ageMs: number; ttlMs: number };

/** A clock that is set back must not keep an asset for ever. */
const isRecent = (since: number, now: number): boolean => Math.abs(now - since) < RETIREMENT_MS;

/**
 * The release that follows `held`, now that the origin is known to have given out `catalogue` at
 * `vouchedAt`: a newer one, or the same one renewed. Undefined if that changes nothing.
 */
export function takeRelease<C extends Listing>(
  held: Release<C> | undefined,
  catalogue: C,
  vouchedAt: number,
  now: number,
): Release<C> | undefined {
  if (held && catalogue.number < held.catalogue.number) return undefined;
  if (held?.catalogue.number === catalogue.number) {
    const stepMs = Math.min(RENEWAL_STEP_MS, 250 * catalogue.shortestTtlSeconds);
    const wasClockSetBack = held.vouchedAt > now + CLOCK_SLACK_MS;
    const isDue = vouchedAt - held.vouchedAt >= stepMs || wasClockSetBack;
    return isDue ? { ...held, vouchedAt } : undefined;
  }
  const retired = new Map(held?.retired);
  for (const asset of held?.catalogue.hashedAssets ?? []) {
    if (catalogue.get(asset.path)) continue;
    // The origin can no longer vouch for it, and need not: its name fixes its bytes.
    const record = { ...asset, ttlSeconds: RETIREMENT_MS / 1000, retired: true } as RecordIn<C>;
    retired.set(asset.path, { record, since: now });
  }
  for (const [path, { since }] of retired) {
    if (!isRecent(since, now) || catalogue.get(path)) retired.delete(path);
  }
  return { catalogue, vouchedAt, retired };
}

/** The record that a copy of this path must match. It may be that of a retired asset. */
export function recordIn<C extends Listing>(
  { catalogue, retired }: Release<C>,
  path: string,
  now: number,
): RecordIn<C> | undefined {
  const asset = retired.get(path);
  return asset && isRecent(asset.since, now) ? asset.record : (catalogue.get(path) as RecordIn<C>);
}

/** A copy that changed or was removed is deleted, and any other is renewed. */
export function verdictOn(
  release: Release,
  { key, version }: Pick<Entry, 'key' | 'version'>,
  now: number,
): Verdict {
  const record = recordIn(release, key, now);
  if (record?.version !== version) return { type: 'invalid', key, version };
  const ageMs = now - release.vouchedAt;
  // After the clock has been set back, the release's age is unknown, and it adds no life.
  const isDated = ageMs >= -CLOCK_SLACK_MS;
  return {
    type: 'renewed',
    key,
    ageMs: isDated ? ageMs : Infinity,
    ttlMs: record.ttlSeconds * 1000,
  };
}
