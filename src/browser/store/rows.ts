import type { DocumentRow, Reading, Writing } from './database.ts';

const NUMBERS = ['size', 'ttlMs', 'vouchedAt', 'storedAt', 'usedAt', 'uses'] as const;

/** Disks rot, and the site's own scripts can write here. A row that makes no sense counts as absent. */
export function isSound(
  path: string,
  row: Partial<DocumentRow> | null | undefined,
): row is DocumentRow {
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
export function otherBlocksOf(path: string, ...versions: string[]): IDBKeyRange[] {
  const kept = [...new Set(versions)].sort();
  return [...kept, []].map((version, at) =>
    IDBKeyRange.bound(at > 0 ? [path, kept[at - 1], Infinity] : [path], [path, version]),
  );
}

export async function readSuperseded(
  transaction: Reading | Writing,
  path: string,
): Promise<DocumentRow | undefined> {
  const row = (await transaction
    .objectStore('catalogues')
    .get(['superseded', path])) as DocumentRow;
  return isSound(path, row) ? row : undefined;
}

/** Deletes a version's blocks, unless they are those of the current or the superseded copy. */
export async function freeBlocks(
  transaction: Writing,
  path: string,
  version: string,
): Promise<void> {
  const rows = await Promise.all([readRow(transaction, path), readSuperseded(transaction, path)]);
  if (rows.some((row) => row?.record.version === version)) return;
  await transaction.objectStore('blocks').delete(blocksOf(path, version));
}

export async function deleteDocument(
  transaction: Writing,
  path: string,
  version: string,
): Promise<void> {
  await transaction.objectStore('documents').delete(path);
  await freeBlocks(transaction, path, version);
}

/** Deletes what an unfinished write left, unless another write has finished the same document. */
export async function deleteDraft(
  transaction: Writing,
  path: string,
  version: string,
): Promise<void> {
  await transaction.objectStore('drafts').delete([path, version]);
  await freeBlocks(transaction, path, version);
}
