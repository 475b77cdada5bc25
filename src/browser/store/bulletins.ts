import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { Post } from '../../content/staff/bulletin.ts';
import type { SignedDelegation } from '../../content/staff/delegation.ts';
import type { PublicKey, Signer } from '../../content/keys.ts';

export const BULLETIN_DATABASE_FORMAT = 1;

export interface PostRow {
  post: Post;
  isUnsent: boolean;
}

/** This browser as a member of staff. */
export interface AuthorRow {
  signer: Signer;
  /** The delegation that came as a code. */
  enrolled?: SignedDelegation;
}

interface Schema extends DBSchema {
  posts: { key: [site: PublicKey, id: string]; value: PostRow };
  authors: { key: PublicKey; value: AuthorRow };
}

/** A database apart from the documents': no budget counts it, and nothing evicts from it. */
export class BulletinStore {
  readonly #name: string;
  readonly #site: PublicKey;

  constructor(name: string, site: PublicKey) {
    this.#name = name;
    this.#site = site;
  }

  read(): Promise<[PostRow[], AuthorRow | undefined]> {
    const ofSite = IDBKeyRange.bound([this.#site], [this.#site, []]);
    return this.#use((database) =>
      Promise.all([database.getAll('posts', ofSite), database.get('authors', this.#site)]),
    );
  }

  write(rows: readonly PostRow[], removed: readonly Post[] = []): Promise<unknown> {
    return this.#use((database) => {
      const { store, done } = database.transaction('posts', 'readwrite', { durability: 'strict' });
      return Promise.all([
        ...removed.map(({ id }) => store.delete([this.#site, id])),
        ...rows.map((row) => store.put(row, [this.#site, row.post.id])),
        done,
      ]);
    });
  }

  writeAuthor(author: AuthorRow): Promise<unknown> {
    return this.#use((database) => {
      const { store, done } = database.transaction('authors', 'readwrite', {
        durability: 'strict',
      });
      return Promise.all([store.put(author, this.#site), done]);
    });
  }

  /** Writes are rare, so each has its own connection, and none is there to be lost or to block. */
  async #use<T>(work: (database: IDBPDatabase<Schema>) => Promise<T>): Promise<T> {
    const database = await openDB<Schema>(this.#name, BULLETIN_DATABASE_FORMAT, {
      upgrade(created) {
        created.createObjectStore('posts');
        created.createObjectStore('authors');
      },
    });
    return work(database).finally(() => database.close());
  }
}
