import { openDB, type DBSchema, type IDBPDatabase, type IDBPTransaction } from 'idb';
import type { SignedHead } from '../../content/parts/head.ts';
import type { Standing } from '../../core/catalogue/release.ts';
import type { Entry } from '../../core/document.ts';
import type { SignedCatalogue } from '../../content/catalogue.ts';
import type { PublicKey } from '../../content/keys.ts';
import type { DocumentRecord } from '../../content/record.ts';
import type { Watchdog } from './watchdog.ts';

export const DATABASE_FORMAT = 1;

export interface DocumentRow {
  record: DocumentRecord;
  entry: Entry;
}

/** A large catalogue's row has only its head. Its parts have rows of their own. */
export type CatalogueRow = ({ signed: SignedCatalogue } | { head: SignedHead }) & {
  /** When the origin gave it out, on this device's clock. */
  vouchedAt: number;
};

/** What changes more often than the catalogue's large row is written. */
export type StandingRow = Standing & { catalogue: { number: number } };

interface Schema extends DBSchema {
  /** By path. A row exists only while all of its blocks do. */
  documents: { key: string; value: DocumentRow };
  /** ArrayBuffers, as Blob writes fail in some private windows. */
  blocks: { key: [path: string, version: string, index: number]; value: ArrayBuffer };
  /** Large writes under way, each with the time of its last block. */
  drafts: { key: [path: string, version: string]; value: number };
  /** The catalogue under a string, and beside it small rows about the release, under arrays. */
  catalogues: {
    key:
      | PublicKey
      | ['standing', PublicKey]
      | ['pins']
      | ['changeover']
      | ['superseded' | 'part', string]
      | ['whole'];
    value: CatalogueRow | StandingRow | string[] | DocumentRow | string | number;
  };
}

const STORES = ['documents', 'blocks', 'drafts', 'catalogues'] as const;

export type Reading = IDBPTransaction<Schema, typeof STORES, 'readonly'>;
export type Writing = IDBPTransaction<Schema, typeof STORES, 'readwrite'>;

/** What browsers throw when they have dropped the connection, as they may in the background. */
const isLostConnection = (error: unknown): boolean =>
  ['InvalidStateError', 'UnknownError'].includes((error as Error | null)?.name ?? '');

/** One site's IndexedDB database. It opens on first use, and again whenever it has been closed. */
export class Database {
  /** Another page, the visitor or the browser has closed the connection, and may have deleted all. */
  onLost: (() => void) | undefined;
  /** The superseded copies by path, as they were when last read. No write deletes their blocks. */
  superseded: ReadonlyMap<string, DocumentRow> = new Map();
  readonly #name: string;
  readonly #watchdog: Watchdog | undefined;
  #connection: Promise<IDBPDatabase<Schema>> | undefined;

  /** `root` is the site's path, such as `/`: several sites can share a host. */
  constructor(root: string, watchdog?: Watchdog) {
    this.#name = `hopcache ${root}`;
    this.#watchdog = watchdog;
  }

  read<T>(work: (transaction: Reading) => Promise<T>): Promise<T> {
    return this.#run((connection) => {
      const transaction = connection.transaction(STORES);
      // A failed read rejects by itself, and a good one need not wait for the transaction's end.
      transaction.done.catch(() => undefined);
      return work(transaction);
    });
  }

  /** All of the work is kept, or none of it. */
  write<T>(work: (transaction: Writing) => Promise<T>): Promise<T> {
    return this.#run(async (connection) => {
      const transaction = connection.transaction(STORES, 'readwrite');
      const working = work(transaction).catch((error: unknown) => {
        abortIfActive(transaction);
        throw error;
      });
      const [result] = await Promise.all([working, transaction.done]);
      return result;
    });
  }

  #run<T>(use: (connection: IDBPDatabase<Schema>) => Promise<T>): Promise<T> {
    return this.#watchdog?.watch(() => this.#use(use)) ?? this.#use(use);
  }

  async #use<T>(use: (connection: IDBPDatabase<Schema>) => Promise<T>): Promise<T> {
    const connection = this.#connect();
    try {
      return await use(await connection);
    } catch (error) {
      if (!isLostConnection(error)) throw error;
      this.#disconnect(connection);
      return use(await this.#connect());
    }
  }

  #connect(): Promise<IDBPDatabase<Schema>> {
    if (this.#connection) return this.#connection;
    const disconnect = (): void => this.#disconnect(connection);
    const lose = (): void => {
      disconnect();
      this.onLost?.();
    };
    const connection = openDB<Schema>(this.#name, DATABASE_FORMAT, {
      upgrade(database) {
        for (const store of STORES) database.createObjectStore(store);
      },
      // An old tab must not hold up a newer release's upgrade.
      blocking: lose,
      terminated: lose,
    });
    connection.catch(disconnect);
    return (this.#connection = connection);
  }

  #disconnect(connection: Promise<IDBPDatabase<Schema>>): void {
    if (this.#connection === connection) this.#connection = undefined;
    connection.then(
      (open) => open.close(),
      () => undefined,
    );
  }
}

function abortIfActive(transaction: Writing): void {
  try {
    transaction.abort();
  } catch {
    // The failure has aborted it already.
  }
}
