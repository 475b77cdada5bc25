import {
  markOf,
  MAX_BULLETINS_A_KEY,
  openBulletin,
  outranks,
  RETRACTED,
  type Mark,
  type Post,
} from './bulletin.ts';
import { fromBase64Url, toBase64Url } from '../bytes.ts';
import { endingOf, MAX_STAFF, type Staff } from './delegation.ts';
import type { PublicKey } from '../keys.ts';

export const MAX_POSTS = MAX_STAFF * MAX_BULLETINS_A_KEY;
/** Bulletins in one message, or in one request to the server. */
export const MAX_BATCH = 100;

export interface BoardChange {
  added: Post[];
  removed: Post[];
  /** As given to `offer`. */
  source?: unknown;
}

/** The winning revision of each of a site's bulletins. Terminals and the server each have one. */
export class Board {
  readonly site: PublicKey;
  readonly #staff: () => Staff | undefined;
  readonly #posts = new Map<string, Post>();
  readonly #listeners: ((change: BoardChange) => void)[] = [];

  /** `staff` gives what the newest catalogue says. */
  constructor(site: PublicKey, staff: () => Staff | undefined) {
    this.site = site;
    this.#staff = staff;
  }

  listen(listener: (change: BoardChange) => void): void {
    this.#listeners.push(listener);
  }

  /** What may be passed on, retractions included. */
  get standing(): Post[] {
    return [...this.#posts.values()].filter((post) => this.#stands(post));
  }

  /** Equal on two boards that have the same posts standing. */
  get digest(): string {
    const hashes = this.standing.map(({ hash }) => fromBase64Url(hash));
    const sum = (at: number): number => hashes.reduce((byte, hash) => byte ^ (hash[at] ?? 0), 0);
    return toBase64Url(Uint8Array.from({ length: 16 }, (_, at) => sum(at)));
  }

  /** It may be one that a closure has left out, held only to keep its earlier revisions away. */
  get(id: string): Post | undefined {
    return this.#posts.get(id);
  }

  lacks(mark: Mark): boolean {
    const held = this.#posts.get(mark[0]);
    return held ? outranks(mark, markOf(held)) : this.#posts.size < MAX_POSTS;
  }

  /** What a board with these marks lacks. */
  newsFor(marks: readonly Mark[]): Post[] {
    const theirs = new Map(marks.map((mark) => [mark[0], mark]));
    return this.standing.filter((post) => outranks(markOf(post), theirs.get(post.id)));
  }

  /** Takes bulletins from anywhere. Resolves to false, and reads no further, at a forgery. */
  async offer(bulletins: readonly unknown[], source?: unknown): Promise<boolean> {
    const isWanted = (post: Post): boolean => this.lacks(markOf(post)) && this.#stands(post);
    const verified: Post[] = [];
    let result;
    for (const bulletin of bulletins) {
      result = await openBulletin(this.site, bulletin, isWanted);
      if (result === 'forged') break;
      if (result !== 'skipped') verified.push(result);
    }
    // A catalogue may have come meanwhile.
    this.add(verified.filter(isWanted), source);
    return result !== 'forged';
  }

  /** For posts that were verified before, or signed here. */
  add(posts: readonly Post[], source?: unknown): void {
    const added = posts.filter(
      (post) => this.lacks(markOf(post)) && this.#posts.set(post.id, post),
    );
    if (added.length > 0) this.#tell({ added, removed: [], source });
  }

  /** For when `staff` may give a new answer. */
  review(): void {
    const removed = [...this.#posts.values()].filter((post) => this.#isRevoked(post));
    for (const { id } of removed) this.#posts.delete(id);
    this.#tell({ added: [], removed });
  }

  #isRevoked({ signed }: Post): boolean {
    return endingOf(this.#staff()?.revoked, signed.delegation.content) !== undefined;
  }

  #stands(post: Post): boolean {
    if (this.#isRevoked(post)) return false;
    const { delegation, content } = post.signed;
    const closure = endingOf(this.#staff()?.closed, delegation.content);
    // A retraction says nothing, and one that came late must still win.
    return !closure || content.revision === RETRACTED || closure.hashes.includes(post.hash);
  }

  #tell(change: BoardChange): void {
    for (const listener of this.#listeners) listener(change);
  }
}
