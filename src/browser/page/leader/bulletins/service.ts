import { BulletinHttpSync } from '../../../../peer/protocols/bulletins/http-sync.ts';
import { BulletinExchange, type Receipts } from '../../../../peer/protocols/bulletins/exchange.ts';
import type { Origin } from '../../../../peer/origin/origin.ts';
import { BulletinStore, type AuthorRow, type PostRow } from '../../../store/bulletins.ts';
import { Board } from '../../../../content/staff/board.ts';
import { RETRACTED, type Mark, type Post } from '../../../../content/staff/bulletin.ts';
import type { Staff } from '../../../../content/staff/delegation.ts';
import type { PublicKey } from '../../../../content/keys.ts';
import type { Bulletin } from '../../api/bulletins.ts';
import type { StaffCommand } from '../../tabs/messages.ts';
import type { Author } from './author.ts';

export interface ServiceOwner {
  site: PublicKey;
  origin: Origin;
  staff(): Staff | undefined;
  hasUplink(): boolean;
  hasNeighbours(): boolean;
  isSharing(): boolean;
  /** The bulletins, or this browser's role, may have changed. */
  changed(): void;
}

/** A browser's bulletins: its board, kept in step with its store, its links and the server. */
export class BulletinService implements Receipts {
  readonly board: Board;
  readonly exchange: BulletinExchange;
  readonly httpSync: BulletinHttpSync;
  readonly store: BulletinStore;
  readonly owner: ServiceOwner;
  identity: AuthorRow | undefined;
  /** Hashes. */
  readonly #unsent = new Set<string>();
  #author: Promise<Author> | undefined;

  static async open(databaseName: string, owner: ServiceOwner): Promise<BulletinService> {
    const store = new BulletinStore(databaseName, owner.site);
    return new BulletinService(store, owner, ...(await store.read()));
  }

  private constructor(
    store: BulletinStore,
    owner: ServiceOwner,
    rows: PostRow[],
    identity: AuthorRow | undefined,
  ) {
    this.store = store;
    this.owner = owner;
    this.identity = identity;
    this.board = new Board(owner.site, owner.staff);
    this.board.add(rows.map(({ post }) => post));
    for (const { post, isUnsent } of rows) if (isUnsent) this.#unsent.add(post.hash);
    this.exchange = new BulletinExchange(this.board, this);
    this.httpSync = new BulletinHttpSync(this.board, owner.origin, {
      ...owner,
      isUnsent: (post) => this.isUnsent(post),
      heldElsewhere: (marks) => this.heldElsewhere(marks),
      carries: (post) => owner.isSharing() || this.#isOurs(post),
    });
    this.board.listen(({ added, removed }) => this.#save(added, removed));
  }

  list(): Bulletin[] {
    return this.board.standing
      .filter(({ signed }) => signed.content.revision !== RETRACTED)
      .map((post) => this.describe(post))
      .sort((a, b) => b.postedAt - a.postedAt || (a.id < b.id ? 1 : -1));
  }

  describe(post: Post): Bulletin {
    const { topic, body, postedAt, signedAt, revision } = post.signed.content;
    return {
      id: post.id,
      topic,
      content: JSON.parse(body),
      author: post.signed.delegation.content.name,
      postedAt,
      editedAt: revision > 0 ? signedAt : null,
      isOurs: this.#isOurs(post),
      isSent: !this.isUnsent(post),
    };
  }

  /** Few browsers ever write, so the rest do not load the means. */
  async run(command: StaffCommand): Promise<unknown> {
    if (command.method === 'unsentRetractions') {
      return this.board.standing
        .filter((post) => post.signed.content.revision === RETRACTED && this.isUnsent(post))
        .map(({ id }) => id);
    }
    this.#author ??= import('./author.ts').then(({ Author }) => new Author(this));
    return (await this.#author).run(command);
  }

  /** Stored before it leaves, so that no crash lets one revision be signed twice. */
  async post(post: Post): Promise<void> {
    await this.store.write([{ post, isUnsent: true }]);
    this.#unsent.add(post.hash);
    this.board.add([post]);
  }

  isUnsent({ hash }: Post): boolean {
    return this.#unsent.has(hash);
  }

  heldElsewhere(marks: readonly Mark[]): void {
    const sent = marks.flatMap(([id, , , hash]) => {
      const post = this.board.get(id);
      return post?.hash === hash && this.#unsent.delete(hash) ? [post] : [];
    });
    if (sent.length > 0) this.#save(sent, []);
  }

  #isOurs({ signed }: Post): boolean {
    return signed.delegation.content.key === this.identity?.signer.publicKey;
  }

  #save(posts: Post[], removed: Post[]): void {
    const rows = posts.filter((post) => !this.isUnsent(post));
    if (rows.length + removed.length > 0) {
      // On a full disk they hold in memory, and neighbours bring them again to the next visit.
      this.store
        .write(
          rows.map((post) => ({ post, isUnsent: false })),
          removed,
        )
        .catch(() => undefined);
    }
    this.owner.changed();
  }
}
