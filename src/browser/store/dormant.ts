import { deleteDB, openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { DormantRow, DormantStore } from '../../peer/dormant/connections.ts';

export const DORMANT_DATABASE_FORMAT = 1;

interface Schema extends DBSchema {
  /** `mesh` is the site's key and the scheme, which both ends must still share. */
  connections: { key: number; value: DormantRow & { mesh: string } };
}

/** The dormant connections that a later page may restore, in a database apart from the documents'. */
export class DormantRows implements DormantStore {
  readonly #name: string;
  readonly #mesh: string;
  /** Changes are made in order, so that a removal never comes before its write. */
  #last: Promise<unknown> = Promise.resolve();

  constructor(root: URL, mesh: string) {
    this.#name = `hopcache connections ${root.pathname}`;
    this.#mesh = mesh;
  }

  async read(): Promise<DormantRow[]> {
    const isOurs = (row: Schema['connections']['value'] | null): boolean =>
      row?.mesh === this.#mesh && Number.isFinite(row.serial) && typeof row.id === 'string';
    const rows = await this.#use(async (database) => {
      const [keys, all] = await Promise.all([
        database.getAllKeys('connections'),
        database.getAll('connections'),
      ]);
      await Promise.all(
        keys.map((key, at) => isOurs(all[at] ?? null) || database.delete('connections', key)),
      );
      return all.filter(isOurs);
    });
    return rows ?? [];
  }

  write(row: DormantRow): Promise<unknown> {
    return this.#use((database) =>
      database.put('connections', { ...row, mesh: this.#mesh }, row.serial),
    );
  }

  remove(serial: number): void {
    void this.#use((database) => database.delete('connections', serial));
  }

  clear(): void {
    void this.#inOrder(() => deleteDB(this.#name));
  }

  /** Each use has its own connection, so none is there to be lost in the background, or to block. */
  #use<T>(work: (database: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
    return this.#inOrder(async () => {
      const database = await openDB<Schema>(this.#name, DORMANT_DATABASE_FORMAT, {
        upgrade: (created) => void created.createObjectStore('connections'),
      });
      return work(database).finally(() => database.close());
    });
  }

  #inOrder<T>(work: () => Promise<T>): Promise<T | undefined> {
    return (this.#last = this.#last.then(work).catch(() => undefined));
  }
}
