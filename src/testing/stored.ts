/** Runs in the page, and reads the store's database as it stands. */
export async function storedPathsInPage(): Promise<string[]> {
  const done = <T>(request: IDBRequest<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  // Opening a database that is absent would create it.
  const name = (await indexedDB.databases()).find((db) => db.name?.startsWith('hopcache'))?.name;
  if (!name) return [];
  const database = await done(indexedDB.open(name));
  try {
    const documents = database.transaction('documents').objectStore('documents');
    return (await done(documents.getAllKeys())).map(String);
  } finally {
    database.close();
  }
}
