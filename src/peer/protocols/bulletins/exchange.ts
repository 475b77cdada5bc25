import * as v from 'valibot';
import { TokenBucket } from '../../../core/limits/token-bucket.ts';
import { MAX_BATCH, MAX_POSTS, type Board } from '../../../content/staff/board.ts';
import { mark, markOf, type Mark, type Post } from '../../../content/staff/bulletin.ts';
import type { Link } from '../../link/link.ts';
import type { LinkProtocol } from '../table.ts';

/** Neighbours are asked one at a time, so that a latecomer gets one copy. A slow one loses its turn. */
export const TURN_MS = 500;

const marks = v.pipe(v.array(mark), v.maxLength(MAX_POSTS));
const message = v.variant('kind', [
  v.object({ kind: v.literal('have'), digest: v.string() }),
  v.object({ kind: v.literal('want'), marks }),
  v.object({ kind: v.literal('more') }),
  v.object({ kind: v.literal('got'), marks }),
  v.object({
    kind: v.literal('give'),
    bulletins: v.pipe(v.array(v.unknown()), v.maxLength(MAX_BATCH)),
    // In an answer to `want` or `more`: how many are still to come.
    left: v.optional(v.number()),
    // Of these ids the sender would like a `got`.
    confirm: v.optional(v.pipe(v.array(v.string()), v.maxLength(MAX_BATCH))),
  }),
]);
type Message = v.InferOutput<typeof message>;

/** Who waits to hear that a bulletin has left this terminal. */
export interface Receipts {
  isUnsent(post: Post): boolean;
  /** Somebody else has these. */
  heldElsewhere(marks: readonly Mark[]): void;
}

interface Neighbour {
  /** As it was when the link came up. */
  digest?: string;
  isCompared?: boolean;
  /** What it lacks and has not been given yet. Undefined until it asks, which it may do once. */
  owed?: Post[];
  bucket: TokenBucket;
  /** Its batches are verified in order. */
  reading: Promise<void>;
}

interface Arrival {
  from: Link;
  /** For an answer: a neighbour that announced this digest too has all that is in it. */
  digest: string | undefined;
}

const send = (link: Link, body: Message): void =>
  void link.outbox.send({ type: 'bulletins', body });

/** Spreads bulletins: news is pushed at once, and a new link starts by comparing digests. */
export class BulletinExchange implements LinkProtocol {
  readonly handlers: LinkProtocol['handlers'] = {
    bulletins: (link, { body }) => this.receive(link, body),
  };
  readonly #board: Board;
  readonly #receipts: Receipts;
  readonly #neighbours = new Map<Link, Neighbour>();
  #turn: { link: Link; timer: ReturnType<typeof setTimeout> } | undefined;

  constructor(board: Board, receipts: Receipts) {
    this.#board = board;
    this.#receipts = receipts;
    board.listen(({ added, source }) => {
      if (added.length === 0) return;
      const { from, digest } = (source ?? {}) as Partial<Arrival>;
      for (const [link, neighbour] of this.#neighbours) {
        const hasThem = link === from || (digest !== undefined && digest === neighbour.digest);
        if (!hasThem) this.#give(link, added);
      }
    });
  }

  up(link: Link): void {
    // Room for a full board twice over, and then for more than all the staff could type.
    const bucket = new TokenBucket(2 * MAX_POSTS, 50);
    this.#neighbours.set(link, { bucket, reading: Promise.resolve() });
    if (this.#board.standing.length > 0) send(link, { kind: 'have', digest: this.#board.digest });
  }

  down(link: Link): void {
    this.#neighbours.delete(link);
    this.#passTurn(link);
  }

  receive(link: Link, body: unknown): void {
    const neighbour = this.#neighbours.get(link);
    if (!neighbour) return;
    const read = v.safeParse(message, body, { abortEarly: true });
    if (!read.success) {
      const kind = (body as { kind?: unknown } | null)?.kind;
      const isKnown = message.options.some(({ entries }) => entries.kind.literal === kind);
      return isKnown || typeof kind !== 'string' ? link.close('bad-segment') : undefined;
    }
    const heard = read.output;
    const cost = heard.kind === 'give' ? heard.bulletins.length || 1 : 1;
    // No fault, as it may only be passing on a flood. A new link makes up what was missed.
    if (!neighbour.bucket.spend(performance.now(), cost)) return link.close('closed');
    switch (heard.kind) {
      case 'have':
        neighbour.digest ??= heard.digest;
        return this.#askNext();
      case 'want':
        if (neighbour.owed) return;
        this.#receipts.heldElsewhere(heard.marks);
        neighbour.owed = this.#board.newsFor(heard.marks);
        return this.#answer(link, neighbour.owed);
      case 'more':
        return neighbour.owed?.length ? this.#answer(link, neighbour.owed) : undefined;
      case 'got':
        return this.#receipts.heldElsewhere(heard.marks);
      case 'give':
        neighbour.reading = neighbour.reading.then(() => this.#take(link, heard));
    }
  }

  #answer(link: Link, owed: Post[]): void {
    const standing = new Set(this.#board.standing);
    const batch = owed.splice(0, MAX_BATCH).filter((post) => standing.has(post));
    this.#give(link, batch, owed.length);
  }

  #give(link: Link, posts: Post[], left?: number): void {
    const bulletins = posts.map(({ signed }) => signed);
    const unsent = posts.filter((post) => this.#receipts.isUnsent(post)).map(({ id }) => id);
    send(link, { kind: 'give', bulletins, left, confirm: unsent[0] ? unsent : undefined });
  }

  async #take(link: Link, given: Extract<Message, { kind: 'give' }>): Promise<void> {
    const neighbour = this.#neighbours.get(link);
    if (!neighbour) return;
    const isAnswer = given.left !== undefined && this.#turn?.link === link;
    const arrival: Arrival = { from: link, digest: isAnswer ? neighbour.digest : undefined };
    if (!(await this.#board.offer(given.bulletins, arrival))) return link.close('bad-bulletin');
    const held = given.confirm?.flatMap((id) => this.#board.get(id) ?? []);
    if (held) send(link, { kind: 'got', marks: held.map(markOf) });
    if (given.left) send(link, { kind: 'more' });
    else if (given.left === 0) this.#passTurn(link);
  }

  #askNext(): void {
    for (const [link, neighbour] of this.#neighbours) {
      if (this.#turn) return;
      const { digest } = neighbour;
      if (digest === undefined || neighbour.isCompared) continue;
      neighbour.isCompared = true;
      const held = this.#board.standing.map(markOf);
      if (digest === this.#board.digest) {
        this.#receipts.heldElsewhere(held);
      } else {
        this.#turn = { link, timer: setTimeout(() => this.#passTurn(link), TURN_MS) };
        send(link, { kind: 'want', marks: held });
      }
    }
  }

  #passTurn(from: Link): void {
    if (this.#turn?.link !== from) return;
    clearTimeout(this.#turn.timer);
    this.#turn = undefined;
    this.#askNext();
  }
}
