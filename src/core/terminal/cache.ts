import { CLOCK_SLACK_MS, entryOf, isFresh, type Copy, type Entry } from '../document.ts';
import { WANT, type Want } from './packet.ts';
import type { CacheActions, DropReason, Eviction } from './scheme.ts';
import type { Turn } from './turn.ts';

export interface CacheOwner {
  kept(entry: Entry): void;
  dropped(entry: Entry, reason: DropReason): void;
  copiesNearby(entry: Entry): number;
  ownWorth?(): ((entry: Entry) => number) | undefined;
  valuesExpired?(): boolean;
  isPinned: ((key: string) => boolean) | undefined;
}

/** The index of what the store holds. Only pins made under a larger budget can exceed it. */
export class Cache implements CacheActions {
  readonly entries = new Map<string, Entry>();
  readonly budgetBytes: number;
  #usedBytes = 0;
  readonly #turn: Turn;
  readonly #eviction: Eviction;
  readonly #owner: CacheOwner;

  constructor(turn: Turn, budgetBytes: number, eviction: Eviction, owner: CacheOwner) {
    this.#turn = turn;
    this.budgetBytes = budgetBytes;
    this.#eviction = eviction;
    this.#owner = owner;
  }

  get freeBytes(): number {
    return this.budgetBytes - this.#usedBytes;
  }

  fresh(key: string): Entry | undefined {
    const entry = this.entries.get(key);
    return entry && isFresh(entry, this.#turn.now) ? entry : undefined;
  }

  satisfying(key: string, want: Want): Entry | undefined {
    return want === WANT.anyCopy ? this.entries.get(key) : this.fresh(key);
  }

  /** Takes over what an earlier run stored. The budget may have shrunk since. */
  load(entries: readonly Entry[]): void {
    const { now } = this.#turn;
    for (const stored of entries) {
      const entry = { ...stored };
      this.#add(entry);
      const aheadMs = Math.max(entry.vouchedAt, entry.usedAt, entry.distanceAt) - now;
      if (aheadMs > 0) this.#backdate(entry, aheadMs);
    }
    for (const victim of this.victims(0)) this.drop(victim.key, 'evicted');
  }

  /** The clock has been set back by at least `ms`. */
  setClockBack(ms: number): void {
    for (const entry of this.entries.values()) this.#backdate(entry, ms);
  }

  renew(entry: Entry, ageMs: number, ttlMs: number): void {
    entry.vouchedAt = Math.max(entry.vouchedAt, this.#turn.now - ageMs);
    entry.ttlMs = ttlMs;
    this.#turn.emit({ type: 'update', entry });
  }

  use(entry: Entry): void {
    this.#eviction.used?.(entry, this.#turn.now);
    entry.usedAt = this.#turn.now;
    entry.uses++;
    this.#turn.emit({ type: 'update', entry });
  }

  /** False if the copy cannot fit, or the one here is newer. */
  keep(copy: Copy, distance: number, borrowed = false): boolean {
    if (copy.size > this.budgetBytes) return false;
    const entry = entryOf(copy, this.#turn.now, distance, borrowed);
    const held = this.entries.get(copy.key);
    if (held) {
      if (held.vouchedAt > entry.vouchedAt) return held.version === copy.version;
      entry.uses += held.uses;
      this.#subtract(held);
    }
    const victims = this.victims(copy.size);
    if (victims.reduce((free, { size }) => free + size, this.freeBytes) < copy.size) {
      if (held) this.#add(held);
      return false;
    }
    for (const victim of victims) this.#remove(victim);
    this.#add(entry);
    this.#turn.emit({ type: 'write', entry, copy });
    // The scheme hears last, since it may answer by storing something else.
    this.#owner.kept(entry);
    for (const victim of victims) this.#owner.dropped(victim, 'evicted');
    return true;
  }

  discard(key: string): void {
    if (!this.#owner.isPinned?.(key)) this.drop(key, 'discarded');
  }

  setDistance(key: string, distance: number): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    entry.distance = distance;
    entry.distanceAt = this.#turn.now;
    this.#turn.emit({ type: 'update', entry });
  }

  drop(key: string, reason: DropReason): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.#remove(entry);
    this.#owner.dropped(entry, reason);
  }

  victims(size: number): Entry[] {
    let missingBytes = size - this.freeBytes;
    if (missingBytes <= 0) return [];
    const { now } = this.#turn;
    const { entries } = this;
    const { isPinned, copiesNearby, ownWorth } = this.#owner;
    const worthOf = this.#eviction.worth({ now, entries, copiesNearby, ownWorth });
    const rank = this.#owner.valuesExpired?.()
      ? worthOf
      : (entry: Entry): number => (isFresh(entry, now) ? worthOf(entry) : -Infinity);
    // One victim is nearly always enough, and finding it needs no list and no sort.
    let least: Entry | undefined;
    let leastWorth = Infinity;
    for (const entry of entries.values()) {
      if (isPinned?.(entry.key)) continue;
      const worth = rank(entry);
      if (!least || worth < leastWorth || (worth === leastWorth && entry.usedAt < least.usedAt)) {
        least = entry;
        leastWorth = worth;
      }
    }
    if (!least) return [];
    if (least.size >= missingBytes) return [least];
    const ranked = Array.from(entries.values(), (entry) => ({ entry, worth: rank(entry) }));
    const victims: Entry[] = [];
    for (const { entry } of ranked.sort(byWorth)) {
      if (missingBytes <= 0) break;
      if (isPinned?.(entry.key)) continue;
      victims.push(entry);
      missingBytes -= entry.size;
    }
    return victims;
  }

  /**
   * Moves an entry's times back with the clock. How long passed around a reset is unknown, so one
   * also expires the entry, in a way that lasts when the clock catches up.
   */
  #backdate(entry: Entry, ms: number): void {
    entry.vouchedAt -= ms;
    entry.storedAt -= ms;
    entry.usedAt -= ms;
    entry.distanceAt -= ms;
    if (ms <= CLOCK_SLACK_MS) return;
    entry.vouchedAt = Math.min(entry.vouchedAt, this.#turn.now - entry.ttlMs);
    this.#turn.emit({ type: 'update', entry });
  }

  #remove(entry: Entry): void {
    this.#subtract(entry);
    this.#turn.emit({ type: 'remove', key: entry.key, version: entry.version });
  }

  #add(entry: Entry): void {
    this.entries.set(entry.key, entry);
    this.#usedBytes += entry.size;
  }

  #subtract(entry: Entry): void {
    this.entries.delete(entry.key);
    this.#usedBytes -= entry.size;
  }
}

interface Ranked {
  entry: Entry;
  worth: number;
}

function byWorth(a: Ranked, b: Ranked): number {
  if (a.worth !== b.worth) return a.worth < b.worth ? -1 : 1;
  return a.entry.usedAt - b.entry.usedAt;
}
