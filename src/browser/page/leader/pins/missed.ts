import * as v from 'valibot';
import { BoundedMap } from '../../../../core/limits/bounded-map.ts';
import type { Preferences } from '../../preferences.ts';

/** A few pages with their files. Beyond this, the oldest is forgotten. */
export const MAX_MISSED = 64;
/** A visitor who asked this long ago has moved on. */
export const MISSED_LIFE_MS = 2 * 3_600_000;

const stored = v.object({
  format: v.literal(1),
  asked: v.pipe(v.array(v.tuple([v.string(), v.number()])), v.maxLength(MAX_MISSED)),
});

/** The listed documents that the visitor asked for in vain. It holds paths, and never a query. */
export class MissedDocuments {
  /** When each was last asked for, the oldest first. */
  readonly #askedAt = new BoundedMap<string, number>(MAX_MISSED);
  readonly #preferences: Pick<Preferences, 'get' | 'set'>;

  constructor(preferences: Pick<Preferences, 'get' | 'set'>) {
    this.#preferences = preferences;
    try {
      const { asked } = v.parse(stored, JSON.parse(preferences.get('missed') ?? ''));
      for (const [path, askedAt] of asked) this.#askedAt.set(path, askedAt);
    } catch {
      // An unreadable list remembers nothing.
    }
  }

  readonly paths = (): string[] => {
    // A clock that is set back must not keep one for ever.
    this.take((_, askedAt) => Math.abs(Date.now() - askedAt) >= MISSED_LIFE_MS);
    return [...this.#askedAt.keys()];
  };

  add(path: string): void {
    this.#askedAt.set(path, Date.now());
    this.#save();
  }

  /** Forgets those that pass the test, and returns them. */
  take(test: (path: string, askedAt: number) => boolean): string[] {
    const taken = [...this.#askedAt].filter((each) => test(...each)).map(([path]) => path);
    for (const path of taken) this.#askedAt.delete(path);
    if (taken.length > 0) this.#save();
    return taken;
  }

  #save(): void {
    try {
      this.#preferences.set('missed', JSON.stringify({ format: 1, asked: [...this.#askedAt] }));
    } catch {
      // They are remembered until the page goes.
    }
  }
}
