import type { DocumentRow, Reading, Writing } from './database.ts';

const NUMBERS = ['size', 'ttlMs', 'vouchedAt', 'storedAt', 'usedAt', 'uses'] as const;

/** Disks rot, and the site's own scripts can write here. A row that makes no sense counts as absent. */
function isSound(path: string, row: Partial<DocumentRow> | null | undefined): row is DocumentRow {
  const { record, entry } = row ?? {};
  return (
    record?.path === path &&
    entry?.key === path &&
    typeof entry.version === 'string' &&
    record.version === entry.version &&
    Array.isArray(record.blocks) &&
    NUMBERS.every((name) => Number.isFinite(entry[name]))
  );
}

export async function readRow(
  transaction: Reading | Writing,
  path: string,
): Promise<DocumentRow | undefined> {
  const row = await transaction.objectStore('documents').get(path);
  return isSound(path, row) ? row : undefined;
}

export async function readRows(
  transaction: Reading | Writing,
): Promise<{ rows: DocumentRow[]; corrupt: string[] }> {
  const documents = transaction.objectStore('documents');
  const [paths, all] = await Promise.all([documents.getAllKeys(), documents.getAll()]);
  return {
    rows: all.filter((row, at) => isSound(paths[at] as string, row)),
    corrupt: paths.filter((path, at) => !isSound(path, all[at])),
  };
}

/** The first `count` blocks of one version, or all of them. */
export const blocksOf = (path: string, version: string, count = Infinity): IDBKeyRange =>
  IDBKeyRange.bound([path, version, 0], [path, version, count], false, true);

/** The blocks of every other version. In a key, an array sorts after any string. */
export const otherBlocksOf = (path: string, version: string): IDBKeyRange[] => [
  IDBKeyRange.bound([path], [path, version]),
  IDBKeyRange.bound([path, version, Infinity], [path, []]),
];

export async function deleteDocument(
  transaction: Writing,
  path: string,
  version: string,
): Promise<void> {
  await Promise.all([
    transaction.objectStore('documents').delete(path),
    transaction.objectStore('blocks').delete(blocksOf(path, version)),
  ]);
}

/** Deletes what an unfinished write left, unless another write has finished the same document. */
export async function deleteDraft(
  transaction: Writing,
  path: string,
  version: string,
): Promise<void> {
  await transaction.objectStore('drafts').delete([path, version]);
  const row = await readRow(transaction, path);
  if (row?.record.version === version) return;
  await transaction.objectStore('blocks').delete(blocksOf(path, version));
}
