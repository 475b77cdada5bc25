import { isRewording } from '../../likeness.ts';
import { isMoved, type Entry, type Placing, type Programme } from './programme.ts';

/** A session as the visitor last saw it. */
export interface Favourite extends Placing {
  id: string;
  title: string;
  cancelled?: true;
}

export interface Flag {
  kind: 'moved' | 'cancelled' | 'restored' | 'removed' | 'renamed';
  seen: Favourite;
  entry?: Entry;
}

export function remember({ id, title, startMs, endMs, room, cancelled }: Entry): Favourite {
  return { id, title, startMs, endMs, room, cancelled };
}

export function readFavourites(stored: unknown): Favourite[] {
  const isFavourite = (item?: Partial<Favourite> | null): boolean =>
    typeof item?.id === 'string' &&
    typeof item.title === 'string' &&
    Number.isFinite(item.startMs) &&
    Number.isFinite(item.endMs);
  return Array.isArray(stored) ? (stored.filter(isFavourite) as Favourite[]) : [];
}

function compare(seen: Favourite, entry?: Entry): Flag['kind'] | undefined {
  if (!entry) return 'removed';
  if (entry.cancelled) return seen.cancelled ? undefined : 'cancelled';
  if (isMoved(seen, entry)) return 'moved';
  if (seen.cancelled) return 'restored';
  return isRenamed(seen, entry) ? 'renamed' : undefined;
}

const lettersOf = (title: string): string => title.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

const isRenamed = (seen: Favourite, entry: Entry): boolean =>
  lettersOf(seen.title) !== lettersOf(entry.title);

/** A guide that is written afresh, or from another tool's export, may number its sessions anew. */
function find(seen: Favourite, { byId, sessions }: Programme): Entry | undefined {
  const byItsId = byId.get(seen.id);
  const startOf = (entry: Entry): number => (entry.was ?? entry).startMs;
  if (byItsId && [byItsId.startMs, startOf(byItsId)].includes(seen.startMs)) return byItsId;
  const inSlot = sessions.filter((entry) => startOf(entry) === seen.startMs);
  const here = inSlot.filter(({ room }) => room === seen.room);
  const isSame = ({ title }: Entry): boolean => title === seen.title;
  if (byItsId) return (isSame(byItsId) && here.find(isSame)) || byItsId;
  return (
    here.find(isSame) ??
    inSlot.find(isSame) ??
    here.find(({ title }) => isRewording(seen.title, title))
  );
}

/** A session of a day or more, or a break, leaves one free to go to a talk. */
const takesAttention = (entry: Entry): boolean =>
  !entry.cancelled && !entry.allDay && !entry.service && !entry.lastDay;

/** The visitor's favourites, set against the programme as it now stands. */
export class Plan {
  readonly favourites = new Map<string, Favourite>();
  readonly flags = new Map<string, Flag>();
  readonly sessions: Entry[];

  constructor(favourites: Favourite[], programme: Programme) {
    for (const favourite of favourites) {
      const entry = find(favourite, programme);
      const seen = { ...favourite, id: entry?.id ?? favourite.id };
      const kind = compare(seen, entry);
      this.favourites.set(seen.id, seen);
      if (kind) this.flags.set(seen.id, { kind, seen, entry });
    }
    this.sessions = programme.sessions.filter(({ id }) => this.favourites.has(id));
  }

  /** The favourites that overlap a session. */
  clashes(entry: Entry): Entry[] {
    if (!takesAttention(entry)) return [];
    return this.sessions.filter(
      (other) =>
        other.id !== entry.id &&
        takesAttention(other) &&
        other.startMs < entry.endMs &&
        entry.startMs < other.endMs,
    );
  }

  toggled(entry: Entry): Favourite[] {
    const others = this.#without(entry.id);
    return this.favourites.has(entry.id) ? others : [...others, remember(entry)];
  }

  /** The favourites once the visitor has taken note of a flag. */
  acknowledged({ seen, entry }: Flag): Favourite[] {
    return [...this.#without(seen.id), ...(entry ? [remember(entry)] : [])];
  }

  /** Those that start within `leadMs`. */
  dueAt(nowMs: number, leadMs: number): Entry[] {
    return this.sessions.filter(
      ({ startMs, cancelled, allDay }) =>
        !cancelled && !allDay && nowMs < startMs && startMs <= nowMs + leadMs,
    );
  }

  #without(id: string): Favourite[] {
    return [...this.favourites.values()].filter((favourite) => favourite.id !== id);
  }
}
