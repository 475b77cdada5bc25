import type { Catalogue } from '../../content/catalogue.ts';
import { matches } from '../../content/path-patterns.ts';
import type { DocumentRecord } from '../../content/record.ts';
import type { Database, DocumentRow, Reading, Writing } from './database.ts';
import { freeBlocks, isSound, readRow } from './rows.ts';

/** A film that is still on its way must not hold back a correction to the programme. */
const MAX_AWAITED_BYTES = 4 * 1024 * 1024;

export interface SupersededState {
  rows: Map<string, DocumentRow>;
  /** The pinned and essential paths that change over together, once all of them are stored. */
  changeover: Set<string>;
}

const stringsIn = (row: unknown): string[] =>
  Array.isArray(row) ? row.filter((each) => typeof each === 'string') : [];

/** Whether a copy may stand in for what the catalogue now lists at its path. */
const mayStandIn = (old: DocumentRecord, now: DocumentRecord | undefined): boolean =>
  now?.status === old.status && !now.mustRevalidate && !old.mustRevalidate && !old.seal;

/**
 * This browser's copies from before a correction. Each stays until its replacement is stored. They
 * are outside the peer's index, so no neighbour is offered one.
 */
export class Superseded {
  changeover: ReadonlySet<string> = new Set();
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get rows(): ReadonlyMap<string, DocumentRow> {
    return this.#database.superseded;
  }

  /** Takes up what a finished transaction has read or written. */
  adopt({ rows, changeover }: SupersededState): void {
    this.#database.superseded = rows;
    this.changeover = changeover;
  }

  /** The pins are the page's, and a worker with no tab must know them too. */
  async notePins(patterns: string[]): Promise<void> {
    await this.#database.write((transaction) =>
      transaction.objectStore('catalogues').put(patterns, ['pins']),
    );
  }

  /**
   * Deletes the copies that are no longer needed, and those that pass `roomBytes`. Resolves to what
   * the changeover still waits for. With `isForced`, it waits no longer.
   */
  async settle(
    catalogue: Catalogue,
    { roomBytes = Infinity, isForced = false } = {},
  ): Promise<DocumentRecord[]> {
    const { state, awaited } = await this.#database.write(async (transaction) => {
      const state = await readSupersededState(transaction);
      const { rows, changeover } = state;
      const missing = new Map<string, DocumentRecord>();
      await Promise.all(
        [...new Set([...rows.keys(), ...changeover])].map(async (path) => {
          const [row, record] = [await readRow(transaction, path), catalogue.get(path)];
          if (record && row?.record.version !== record.version) missing.set(path, record);
        }),
      );
      const awaited = isForced ? [] : [...changeover].flatMap((path) => missing.get(path) ?? []);
      if (awaited.length === 0) changeover.clear();
      if (awaited.length === 0) await transaction.objectStore('catalogues').delete(['changeover']);
      const loose = [...rows.values()].filter(({ record }) => !changeover.has(record.path));
      for (const { record } of loose.sort((a, b) => b.entry.usedAt - a.entry.usedAt)) {
        if (!catalogue.knows(record.path)) continue;
        if (missing.has(record.path) && record.size <= roomBytes) roomBytes -= record.size;
        else await drop(transaction, state, record);
      }
      return { state, awaited };
    });
    this.adopt(state);
    return awaited;
  }
}

export async function readSupersededState(
  transaction: Reading | Writing,
): Promise<SupersededState> {
  const store = transaction.objectStore('catalogues');
  const [all, changeover] = await Promise.all([
    store.getAll(IDBKeyRange.bound(['superseded'], ['superseded', []])) as Promise<DocumentRow[]>,
    store.get(['changeover']),
  ]);
  const sound = all.filter((row) => isSound(row?.record?.path, row));
  return {
    rows: new Map(sound.map((row) => [row.record.path, row])),
    changeover: new Set(stringsIn(changeover)),
  };
}

/**
 * Takes the rows that `after` has ended, which are out of `documents` already. It keeps those that
 * may stand in, and frees the rest. With no catalogue `before`, as under a new key, it keeps none.
 */
export async function supersede(
  transaction: Writing,
  ended: DocumentRow[],
  before: Catalogue | undefined,
  after: Catalogue,
): Promise<SupersededState> {
  const store = transaction.objectStore('catalogues');
  const state = await readSupersededState(transaction);
  const { rows, changeover } = state;
  const isUseful = (old: DocumentRecord): boolean =>
    !!before && (!after.knows(old.path) || mayStandIn(old, after.get(old.path)));
  for (const { record } of rows.values())
    if (!isUseful(record)) await drop(transaction, state, record);
  await Promise.all(
    ended.map(async (row) => {
      const { path, version } = row.record;
      const older = rows.get(path)?.record;
      // What was still held back has never been shown, and the copy before it has.
      if (!isUseful(row.record) || (older && changeover.has(path)))
        return freeBlocks(transaction, path, version);
      rows.set(path, row);
      await store.put(row, ['superseded', path]);
      if (older) await freeBlocks(transaction, path, older.version);
    }),
  );
  if (!before || rows.size === 0) {
    await store.delete(['changeover']);
    return { rows, changeover: new Set() };
  }

  const kept = [...stringsIn(await store.get(['pins'])), ...(after.signed.content.essential ?? [])];
  for (const { path, version, size, headers } of after.records) {
    const was = before.get(path);
    const isNeeded = was ? was.version !== version && rows.has(path) : !headers.location;
    if (isNeeded && size <= MAX_AWAITED_BYTES && kept.some((pattern) => matches(pattern, path)))
      changeover.add(path);
  }
  if (![...changeover].some((path) => rows.has(path))) changeover.clear();
  await store.put([...changeover], ['changeover']);
  return state;
}

async function drop(
  transaction: Writing,
  { rows }: SupersededState,
  { path, version }: DocumentRecord,
): Promise<void> {
  rows.delete(path);
  await transaction.objectStore('catalogues').delete(['superseded', path]);
  await freeBlocks(transaction, path, version);
}
