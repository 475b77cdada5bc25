import type { Details, SafeHtml, Speaker } from '../../schedule.ts';
import type { Entry, Programme } from '../model/programme.ts';
import { isWithinEdits } from '../../likeness.ts';
import { fold, foldHtml } from '../model/fold.ts';

/** What a match counts for in a title or name, in the other facts, and in an abstract. */
const WEIGHTS = [16, 6, 1];
const MOST_NEAR = 12;

interface Candidate<Item> {
  item: Item;
  /** Folded, in the order of `WEIGHTS`. */
  fields: string[];
}

export interface Found {
  sessions: Entry[];
  speakers: Speaker[];
  /** Whether nothing matched, and these are for words that are spelled nearly so. */
  isNear: boolean;
}

/** One word of a query, as each of the ways to spell it: "mueller" is also Müller. */
function spellings(word: string): string[] {
  const bare = word.replace(/([aou])e/g, '$1');
  return bare !== word && bare.length > 3 ? [word, bare] : [word];
}

/** Scores a word in a field: whole, as the start of a word, or within one. */
function matcher(word: string): (field: string) => number {
  // "ai" within a word is noise. Chinese has no spaces, and German and Arabic join words up.
  const within = /^[ -~]{1,3}$/.test(word) ? 0 : 0.3;
  return (field) => {
    let best = 0;
    for (let at = field.indexOf(word); at >= 0; at = field.indexOf(word, at + 1)) {
      const isStart = field[at - 1] === ' ';
      if (isStart && (field[at + word.length] ?? ' ') === ' ') return 1;
      best = Math.max(best, isStart ? 0.75 : within);
    }
    return best;
  };
}

/** The known words that a mistyped one, or the start of one, may stand for. */
function nearWords(word: string, known: Set<string>): string[] {
  if (word.length < 4 || word.length > 40) return [word];
  const all = [...known];
  if (all.some((each) => each.startsWith(word))) return [word];
  const within = (edits: number, length?: number): string[] =>
    all.filter((each) => isWithinEdits(word, each.slice(0, length), edits));
  const tries = [
    () => within(1),
    () => (word.length > 4 ? within(1, word.length) : []),
    () => (word.length > 7 ? within(2) : []),
  ];
  for (const attempt of tries) {
    const near = attempt();
    if (near.length > 0) return [word, ...near.slice(0, MOST_NEAR)];
  }
  return [word];
}

function rank<Item>(
  candidates: Candidate<Item>[],
  query: string,
  formsOf: (word: string) => string[],
): Item[] {
  const phrase = fold(query).trimEnd();
  const words = [...new Set(phrase.split(' '))]
    .filter(Boolean)
    .map((word) => formsOf(word).map(matcher));
  // Nearly every abstract has a word that begins with any one letter.
  const depth = /^ [a-z]$/.test(phrase) ? WEIGHTS.length - 1 : WEIGHTS.length;
  const scoreOf = ({ fields }: Candidate<Item>): number => {
    let total = 0;
    for (const forms of words) {
      let best = 0;
      for (let index = 0; index < depth; index++) {
        const weight = WEIGHTS[index] ?? 0;
        if (weight <= best) break;
        for (const match of forms) best = Math.max(best, weight * match(fields[index] ?? ''));
      }
      if (best === 0) return 0;
      total += best;
    }
    return fields[0]?.includes(phrase) ? total * 1.5 : total;
  };
  return candidates
    .map((candidate) => ({ item: candidate.item, score: scoreOf(candidate) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ item }) => item);
}

/**
 * Scans folded text, and builds no index of words: it is ready at once, and finds part of a word in
 * any script. Every word of the query must match.
 */
export class Finder {
  readonly programme: Programme;
  readonly #sessions: Candidate<Entry>[];
  readonly #speakers: Candidate<Speaker>[];
  #details?: Details<SafeHtml>;
  #indexed = 0;
  /** The screen asks again at every redraw. */
  #last?: Found & { query: string };
  /** Gathered only once a search has found nothing. */
  #words?: Set<string>;

  constructor(programme: Programme) {
    this.programme = programme;
    this.#sessions = programme.sessions.map((item) => {
      const facts = [...programme.names(item), item.subtitle, item.room, item.track, item.kind];
      return { item, fields: [fold(item.title), fold(facts.join(' '))] };
    });
    this.#speakers = programme.schedule.speakers.map((item) => ({
      item,
      fields: [fold(item.name), item.tagline ? fold(item.tagline) : ''],
    }));
  }

  hasIndexed(details?: Details<SafeHtml>): boolean {
    return Boolean(details) && details === this.#details && this.#indexed >= this.#sessions.length;
  }

  /** Takes in the next `count` abstracts. */
  index(details: Details<SafeHtml>, count: number): void {
    if (details !== this.#details) this.#indexed = 0;
    this.#details = details;
    for (const { item, fields } of this.#sessions.slice(this.#indexed, this.#indexed + count)) {
      fields[2] = foldHtml(details.sessions[item.id]?.text ?? '');
    }
    this.#indexed += count;
    this.#last = this.#words = undefined;
  }

  find(query: string): Found {
    if (this.#last?.query === query) return this.#last;
    const search = (
      formsOf: (word: string) => string[],
      isNear: boolean,
    ): Found & { query: string } => ({
      query,
      isNear,
      sessions: rank(this.#sessions, query, formsOf),
      speakers: rank(this.#speakers, query, formsOf),
    });
    const exact = search(spellings, false);
    const isFound = exact.sessions.length + exact.speakers.length > 0;
    return (this.#last = isFound
      ? exact
      : search((word) => nearWords(word, this.#knownWords()), true));
  }

  #knownWords(): Set<string> {
    return (this.#words ??= new Set(
      [...this.#speakers, ...this.#sessions].flatMap(({ fields }) => fields.join(' ').split(' ')),
    ));
  }
}
