import type { ReadPart } from '../../content/parts/partial.ts';
import type { Part } from '../../content/parts/tree.ts';
import type { Database, Reading, Writing } from './database.ts';

const allParts = (): IDBKeyRange => IDBKeyRange.bound(['part'], ['part', []]);

const namesIn = async (transaction: Reading | Writing): Promise<Set<string>> =>
  new Set(
    (await transaction.objectStore('catalogues').getAllKeys(allParts())).map(
      ([, name]) => name as string,
    ),
  );

/** The parts of a large catalogue, as text under their names. */
export class StoredParts {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  readonly read: ReadPart = async (name) => {
    const text = await this.#database.read((transaction) =>
      transaction.objectStore('catalogues').get(['part', name]),
    );
    return typeof text === 'string' ? text : undefined;
  };

  names(): Promise<Set<string>> {
    return this.#database.read(namesIn);
  }

  async put(name: string, text: string): Promise<void> {
    await this.#database.write((transaction) =>
      transaction.objectStore('catalogues').put(text, ['part', name]),
    );
  }

  /** The number of the last catalogue that had all of its parts stored. */
  wholeNumber(): Promise<unknown> {
    return this.#database.read((transaction) =>
      transaction.objectStore('catalogues').get(['whole']),
    );
  }

  /** Some have rotted, so all are to be fetched again. */
  async discard(): Promise<void> {
    await this.#database.write((transaction) => settleParts(transaction, 0, []));
  }
}

/**
 * Stores those of `parts` that are missing. If all `names` are then there, it marks that catalogue as
 * whole, deletes every other part, and resolves to true.
 */
export async function settleParts(
  transaction: Writing,
  number: number,
  names: string[],
  parts?: Map<string, Part>,
): Promise<boolean> {
  const rows = transaction.objectStore('catalogues');
  const stored = await namesIn(transaction);
  const missing = names.filter((name) => !stored.delete(name));
  if (missing.length > 0 && !parts) return false;
  await Promise.all([
    ...missing.map((name) => rows.put(JSON.stringify(parts?.get(name)), ['part', name])),
    ...[...stored].map((name) => rows.delete(['part', name])),
    names.length > 0 ? rows.put(number, ['whole']) : rows.delete(['whole']),
  ]);
  return true;
}
