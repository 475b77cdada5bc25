import * as v from 'valibot';
import { MAX_BATCH, type Board } from '../../../content/staff/board.ts';
import { BULLETIN_FORMAT, mark, type Mark, type Post } from '../../../content/staff/bulletin.ts';
import { OWN_PATHS } from '../../../content/paths.ts';
import { textOf, type Origin } from '../../origin/origin.ts';
import type { Receipts } from './exchange.ts';

/** Holds the marks of a full board, or a batch of the longest bulletins. */
export const MAX_HTTP_BYTES = 1024 * 1024;

export const WAIT_MS = {
  /** With no neighbour to leave it to. */
  alone: 300,
  crowd: 3000,
  retry: 5000,
  /** With no signalling to bring hints. */
  poll: 15_000,
  /** After the origin has shown that it keeps no bulletins, as a static host does. */
  absent: 600_000,
};

const answer = v.object({
  format: v.literal(BULLETIN_FORMAT),
  marks: v.optional(v.array(mark), []),
  bulletins: v.optional(v.pipe(v.array(v.unknown()), v.maxLength(MAX_BATCH)), []),
});

export interface HttpSyncOwner extends Receipts {
  hasUplink(): boolean;
  hasNeighbours(): boolean;
  /** Whether to take this to the server. */
  carries(post: Post): boolean;
}

/**
 * Few draw a short wait and most a long one, so whatever the size of the crowd, about one goes
 * before the server's hint calls off the rest (Nonnenmacher and Biersack, 1999).
 */
const crowdWaitMs = (): number => WAIT_MS.crowd * Math.max(0.1, 1 + Math.log(Math.random()) / 10);

/** Keeps a terminal's board and the server's alike, over HTTP. */
export class BulletinHttpSync {
  readonly #board: Board;
  readonly #origin: Pick<Origin, 'open'>;
  readonly #owner: HttpSyncOwner;
  /** The server's digest, while signalling keeps it current. */
  #hint: string | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #dueAt = Infinity;
  #absentUntil = 0;
  #trips = Promise.resolve();
  #isStopped = false;

  constructor(board: Board, origin: Pick<Origin, 'open'>, owner: HttpSyncOwner) {
    this.#board = board;
    this.#origin = origin;
    this.#owner = owner;
    board.listen(({ source }) => source !== this && this.prompt());
  }

  /** Undefined when signalling is lost. */
  hint(digest: string | undefined): void {
    this.#hint = digest;
    if (digest) this.#absentUntil = 0;
    this.prompt();
  }

  /** For when the boards may differ, or the uplink is back. */
  prompt(): void {
    if (this.#hint === this.#board.digest) this.#cancel();
    if (this.#hasUnsent) this.#goIn(0);
    else if (this.#hint === this.#board.digest) return;
    else this.#goIn(this.#owner.hasNeighbours() ? crowdWaitMs() : WAIT_MS.alone * Math.random());
  }

  stop(): void {
    this.#isStopped = true;
    this.#cancel();
  }

  get #hasUnsent(): boolean {
    return this.#board.standing.some((post) => this.#owner.isUnsent(post));
  }

  #cancel(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
  }

  #goIn(waitMs: number): void {
    const now = performance.now();
    const dueAt = Math.max(now + waitMs, this.#absentUntil);
    if (this.#isStopped || dueAt >= this.#dueAt) return;
    this.#cancel();
    this.#dueAt = dueAt;
    this.#timer = setTimeout(() => {
      this.#trips = this.#trips.then(() => this.#go());
    }, dueAt - now);
  }

  async #go(): Promise<void> {
    this.#cancel();
    if (this.#isStopped || !this.#owner.hasUplink()) return;
    const jitter = 0.5 + Math.random();
    try {
      await this.#reconcile();
      if (!this.#hint) this.#goIn(WAIT_MS.poll * jitter);
    } catch {
      this.#goIn(WAIT_MS.retry * jitter);
    }
  }

  async #reconcile(): Promise<void> {
    const { marks } = await this.#ask('');
    this.#owner.heldElsewhere(marks);
    const news = this.#board.newsFor(marks).filter((post) => this.#owner.carries(post));
    while (news.length > 0) {
      const bulletins = news.splice(0, MAX_BATCH).map(({ signed }) => signed);
      const body = JSON.stringify({ format: BULLETIN_FORMAT, bulletins });
      this.#owner.heldElsewhere((await this.#ask('', { method: 'POST', body })).marks);
    }
    const ids = marks.filter((each: Mark) => this.#board.lacks(each)).map(([id]) => id);
    while (ids.length > 0) {
      const { bulletins } = await this.#ask(`?ids=${ids.splice(0, MAX_BATCH).join()}`);
      if (!(await this.#board.offer(bulletins, this))) throw new Error('A bulletin is forged.');
    }
  }

  async #ask(query: string, init?: RequestInit): Promise<v.InferOutput<typeof answer>> {
    const { response, chunks } = await this.#origin.open(OWN_PATHS.bulletins + query, {
      ...init,
      cache: 'no-store',
      credentials: 'omit',
    });
    const text = await textOf(chunks, MAX_HTTP_BYTES).catch((error: unknown) => {
      if (error instanceof RangeError) return '';
      throw error;
    });
    try {
      return v.parse(answer, JSON.parse(text));
    } catch (error) {
      // A static host answers with a 404, or with its home page.
      const isAbsent = !this.#hint && response.status < 500 && response.status !== 429;
      if (isAbsent) this.#absentUntil = performance.now() + WAIT_MS.absent;
      throw error;
    }
  }
}
