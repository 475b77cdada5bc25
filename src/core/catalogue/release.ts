import { CLOCK_SLACK_MS, type Entry } from '../document.ts';

/** How long a page may stay open on an old release, and still load the rest of its code. */
export const RETIREMENT_MS = 24 * 60 * 60 * 1000;
/** A renewal writes to every stored copy, so a smaller gain is not worth one, unless TTLs are short. */
const RENEWAL_STEP_MS = 20_000;

/** A CDN is taken to have caught up with a release after this long. */
const CDN_LAG_MS = 10 * 60_000;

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
  /** False for a path in a part that has not been read. */
  knows?(path: string): boolean;
}

type RecordIn<C extends Listing> = NonNullable<ReturnType<C['get']>>;

/** What one peer knows of how its catalogue stands with the origin. Times are on its own clock. */
export interface Standing {
  /** When the origin last gave it out, by the word of whoever brought it. */
  vouchedAt: number;
  /** When the origin itself, and no cache in front of it, last gave this peer a catalogue. */
  confirmedAt?: number | undefined;
  /** The highest number that the origin has gone back from. */
  withdrawn?: number | undefined;
  /** How often the origin has gone back. */
  rollbacks?: number | undefined;
}

/** A catalogue as one peer holds it. */
export interface Release<C extends Listing = Listing> extends Standing {
  catalogue: C;
  /** By path: the hashed assets that it, or a recent release, removed, and when that was learned. */
  retired: ReadonlyMap<string, { record: RecordIn<C>; since: number }>;
}

/** What a release makes of a stored copy. Each is also an input of the terminal. */
export type Verdict =
  | { type: 'invalid'; key: string; version: string }
  | { type: 'renewed'; key: string; ageMs: number; ttlMs: number };

/** A clock that is set back must not keep an asset for ever. */
const isRecent = (since: number, now: number): boolean => Math.abs(now - since) < RETIREMENT_MS;

type Ranked = Standing & { catalogue: Pick<Listing, 'number'> };

/** No number up to this one is news. */
export const highestOf = ({ catalogue, withdrawn = 0 }: Ranked): number =>
  Math.max(catalogue.number, withdrawn);

/** Which of two releases that one peer has held came later. After a rollback, it is the lower. */
export function isLater(one: Ranked, other: Ranked): boolean {
  const [number, otherNumber] = [one.catalogue.number, other.catalogue.number];
  if (number > highestOf(other) || otherNumber > highestOf(one)) return number > otherNumber;
  return ((one.rollbacks ?? 0) - (other.rollbacks ?? 0) || number - otherNumber) > 0;
}

/**
 * Whether an origin that served an older catalogue at `confirmedAt` has gone back to it, and does
 * not merely lag. A release that has gone and come back once is given the longest time.
 */
export function isRolledBack(held: Release, confirmedAt: number, now: number): boolean {
  const { catalogue, vouchedAt, withdrawn = 0 } = held;
  const ttlMs = withdrawn >= catalogue.number ? Infinity : 1000 * catalogue.shortestTtlSeconds;
  return confirmedAt > vouchedAt && now - vouchedAt >= Math.min(ttlMs, CDN_LAG_MS);
}

/** Whether a catalogue of another number may take the place of the one that is held. */
export function replaces(
  held: Release | undefined,
  { number }: Listing,
  { vouchedAt, confirmedAt }: Standing,
  now: number,
): boolean {
  if (!held) return true;
  if (number <= held.catalogue.number)
    return number < held.catalogue.number && isRolledBack(held, confirmedAt ?? -Infinity, now);
  // After the clock has been set back, it is unknown when the origin was last seen.
  const seenAt = (held.confirmedAt ?? Infinity) > now ? -Infinity : (held.confirmedAt as number);
  // Only the origin itself brings back what it withdrew.
  if (number <= highestOf(held)) return (confirmedAt ?? -Infinity) > seenAt;
  // A neighbour may hold a release that came and went while this peer was away.
  return vouchedAt > seenAt - CDN_LAG_MS;
}

/**
 * The release that follows `held`, now that the origin is known to have given out `catalogue` at
 * `vouchedAt`: another one, or the same one renewed. Undefined if that changes nothing. Only a peer
 * that has asked the origin itself has a `confirmedAt`.
 */
export function takeRelease<C extends Listing>(
  held: Release<C> | undefined,
  catalogue: C,
  vouchedAt: number,
  now: number,
  confirmedAt?: number,
): Release<C> | undefined {
  const confirmed = confirmedAt === undefined ? {} : { confirmedAt };
  if (held?.catalogue.number === catalogue.number) {
    const stepMs = Math.min(RENEWAL_STEP_MS, 250 * catalogue.shortestTtlSeconds);
    const wasClockSetBack = held.vouchedAt > now + CLOCK_SLACK_MS;
    const isDue = vouchedAt - held.vouchedAt >= stepMs || wasClockSetBack;
    return isDue ? { ...held, vouchedAt, ...confirmed } : undefined;
  }
  if (!replaces(held, catalogue, { vouchedAt, confirmedAt }, now)) return undefined;
  const retired = new Map(held?.retired);
  for (const asset of held?.catalogue.hashedAssets ?? []) {
    if (catalogue.get(asset.path) || catalogue.knows?.(asset.path) === false) continue;
    // The origin can no longer vouch for it, and need not: its name fixes its bytes.
    const record = { ...asset, ttlSeconds: RETIREMENT_MS / 1000, retired: true } as RecordIn<C>;
    retired.set(asset.path, { record, since: now });
  }
  for (const [path, { since }] of retired) {
    if (!isRecent(since, now) || catalogue.get(path)) retired.delete(path);
  }
  const rollback = held &&
    catalogue.number < held.catalogue.number && {
      withdrawn: highestOf(held),
      rollbacks: (held.rollbacks ?? 0) + 1,
    };
  return { ...held, catalogue, vouchedAt, retired, ...confirmed, ...rollback };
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
