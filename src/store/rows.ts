import type { Writing } from './database.ts';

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
  const row = await transaction.objectStore('documents').get(path);
  if (row?.record.version === version) return;
  await transaction.objectStore('blocks').delete(blocksOf(path, version));
}
