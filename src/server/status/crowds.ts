import type { Board } from '../../content/staff/board.ts';
import { RETRACTED, type Post } from '../../content/staff/bulletin.ts';
import { PULSE_HASH_CHARS } from '../../peer/pulse/pulse.ts';
import type { SiteReport } from '../../peer/pulse/report.ts';
import { newestOf } from '../../peer/pulse/sender.ts';
import { Census, type Known } from './census.ts';
import { verdictOf } from './verdict.ts';

const SAMPLE_MS = 60_000;
/** Anyone can join an open signalling server under a made-up key. */
const MAX_SITES = 200;
const MAX_SHOWN = 10;
const MAX_TEXT_CHARS = 140;

function textOf({ signed: { content, delegation } }: Post): string {
  const { text, note } = Object(JSON.parse(content.body)) as Record<string, unknown>;
  const kind =
    content.revision === RETRACTED
      ? 'A retraction'
      : content.topic === 'session-change'
        ? 'A session change'
        : 'An announcement';
  const words = [text, note].find((each) => typeof each === 'string') as string | undefined;
  return `${delegation.content.name}: ${[...(words ?? kind)].slice(0, MAX_TEXT_CHARS).join('')}`;
}

export const postsOn = (board: Board): Known['posts'] =>
  newestOf(board.standing).map((post) => ({
    hash: post.hash.slice(0, PULSE_HASH_CHARS),
    at: post.signed.content.signedAt,
    text: textOf(post),
  }));

/** The crowd of each site that a server hears from. */
export class Crowds {
  readonly #bySite = new Map<string, Census>();
  readonly #own = new Set<string>();
  readonly #timer = setInterval(() => this.#sample(), SAMPLE_MS).unref();

  /** A site that this very server holds. */
  own(site: string, known: () => Known): void {
    if (this.#own.has(site)) return;
    this.#own.add(site);
    this.#bySite.set(site, new Census(known));
  }

  readonly pulsed = (site: string, id: string, pulse: unknown): void => {
    if (!this.#bySite.has(site) && this.#bySite.size < MAX_SITES)
      this.#bySite.set(site, new Census());
    this.#bySite.get(site)?.hear(id, pulse);
  };

  readonly left = (site: string, id: string): void => this.#bySite.get(site)?.leave(id);

  /** The largest first. */
  reports(): SiteReport[] {
    return Array.from(this.#bySite, ([key, census]) => ({ key, census, summary: census.summary() }))
      .sort((a, b) => b.summary.awake - a.summary.awake)
      .slice(0, MAX_SHOWN)
      .map(({ key, census, summary }) => ({
        key,
        root: census.root,
        summary,
        verdict: verdictOf(summary),
        history: census.history,
      }));
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #sample(): void {
    for (const [site, census] of this.#bySite) {
      census.sample();
      if (census.isEmpty && !this.#own.has(site)) this.#bySite.delete(site);
    }
  }
}
