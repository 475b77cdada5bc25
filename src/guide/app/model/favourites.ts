import { isMoved, type Entry, type Placing, type Programme } from './programme.ts';

/** A session as the visitor last saw it. */
export interface Favourite extends Placing {
  id: string;
  title: string;
  cancelled?: true;
}

export interface Flag {
  kind: 'moved' | 'cancelled' | 'restored' | 'removed';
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
  return seen.cancelled && 'restored';
}

/** An all-day session or a break leaves one free to go to a talk. */
const takesAttention = (entry: Entry): boolean =>
  !entry.cancelled && !entry.allDay && !entry.service;

/** The visitor's favourites, set against the programme as it now stands. */
export class Plan {
  readonly favourites = new Map<string, Favourite>();
  readonly flags = new Map<string, Flag>();
  readonly sessions: Entry[];

  constructor(favourites: Favourite[], programme: Programme) {
    for (const favourite of favourites) {
      // An export from another tool may number the same sessions anew.
      const entry =
        programme.byId.get(favourite.id) ??
        programme.sessions.find(
          ({ title, startMs }) => title === favourite.title && startMs === favourite.startMs,
        );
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

  #without(id: string): Favourite[] {
    return [...this.favourites.values()].filter((favourite) => favourite.id !== id);
  }
}
