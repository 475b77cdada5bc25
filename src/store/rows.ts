import type { Writing } from './database.ts';

export const blocksOf = (path: string, version: string): IDBKeyRange =>
  IDBKeyRange.bound([path, version, 0], [path, version, Infinity]);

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
  const row = await transaction.objectStore('documents').get(path);
  if (row?.record.version === version) return;
  await transaction.objectStore('blocks').delete(blocksOf(path, version));
}
