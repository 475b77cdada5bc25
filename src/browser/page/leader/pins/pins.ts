import type { CacheView } from '../../../../core/terminal/scheme.ts';
import { isPattern, matches, notPatterns } from '../../../../content/path-patterns.ts';
import { documentPath } from '../../../../content/paths.ts';
import type { DocumentRecord } from '../../../../content/record.ts';
import type { Holding } from '../../api/types.ts';
import type { Preferences } from '../../preferences.ts';
import { failure } from '../../tabs/messages.ts';

/** Every eviction looks at each of them. */
const MAX_PATTERNS = 1000;

export interface Stock {
  records: Iterable<DocumentRecord>;
  cache: Pick<CacheView, 'entries' | 'budgetBytes'>;
}

function checked(patterns: unknown): string[] {
  if (Array.isArray(patterns) && patterns.every(isPattern)) return patterns.map(documentPath);
  throw failure('bad-pattern', notPatterns(patterns));
}

/** What the visitor wants kept, and how much of it is here. */
export class Pins {
  /** What was pinned first is fetched first. */
  #patterns: string[] = [];
  readonly #preferences: Pick<Preferences, 'get' | 'set'>;
  readonly #stock: () => Stock;
  readonly has = (path: string): boolean => this.#rank(path) >= 0;

  constructor(preferences: Pick<Preferences, 'get' | 'set'>, stock: () => Stock) {
    this.#preferences = preferences;
    this.#stock = stock;
    try {
      this.#patterns = checked(JSON.parse(preferences.get('pins') ?? '[]'));
    } catch {
      // An unreadable list pins nothing.
    }
  }

  get patterns(): string[] {
    return this.#patterns;
  }

  pin(patterns: string[]): void {
    const all = [...new Set([...this.#patterns, ...checked(patterns)])];
    if (all.length <= MAX_PATTERNS) return this.#save(all);
    throw failure(
      'too-many',
      `At most ${MAX_PATTERNS} patterns can be pinned. Pin a folder with "*".`,
    );
  }

  unpin(patterns: string[]): void {
    const gone = checked(patterns);
    this.#save(this.#patterns.filter((pattern) => !gone.includes(pattern)));
  }

  holding(asked: string[]): Holding {
    const patterns = checked(asked);
    const { documents, isHeld, budgetBytes } = this.#look();
    const sum = (records: DocumentRecord[]): number =>
      records.reduce((bytes, { size }) => bytes + size, 0);
    const isAsked = ({ path }: DocumentRecord): boolean =>
      patterns.some((pattern) => matches(pattern, path));
    const all = documents.filter(isAsked);
    const held = all.filter(isHeld);
    return {
      isPinned: patterns.every((pattern) => this.#patterns.includes(pattern)),
      documents: held.length,
      bytes: sum(held),
      totalDocuments: all.length,
      totalBytes: sum(all),
      fits: sum(documents.filter((each) => isAsked(each) || this.has(each.path))) <= budgetBytes,
    };
  }

  /** The paths still to fetch, leaving out those that the store has no room for. */
  missing(): string[] {
    if (this.#patterns.length === 0) return [];
    const { documents, isHeld, budgetBytes } = this.#look();
    const pinned = documents
      .map((record) => ({ record, rank: this.#rank(record.path) }))
      .filter(({ rank }) => rank >= 0)
      .sort((a, b) => a.rank - b.rank || a.record.size - b.record.size)
      .map(({ record }) => record);
    let roomBytes = pinned.filter(isHeld).reduce((room, { size }) => room - size, budgetBytes);
    const paths: string[] = [];
    for (const record of pinned) {
      if (isHeld(record) || record.size > roomBytes) continue;
      roomBytes -= record.size;
      paths.push(record.path);
    }
    return paths;
  }

  #look(): {
    documents: DocumentRecord[];
    isHeld(record: DocumentRecord): boolean;
    budgetBytes: number;
  } {
    const { records, cache } = this.#stock();
    return {
      // A redirect is answered from the catalogue, and never stored.
      documents: [...records].filter(({ headers }) => headers.location === undefined),
      isHeld: ({ path, version }) => cache.entries.get(path)?.version === version,
      budgetBytes: cache.budgetBytes,
    };
  }

  #rank(path: string): number {
    return this.#patterns.findIndex((pattern) => matches(pattern, path));
  }

  #save(patterns: string[]): void {
    this.#patterns = patterns;
    this.#preferences.set('pins', JSON.stringify(patterns));
  }
}
