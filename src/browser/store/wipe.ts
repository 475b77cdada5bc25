/** Deletes the databases and caches that Hopcache keeps for the site at `root`. Never rejects. */
export async function wipeStores(root: URL): Promise<void> {
  const drop = async (name: string): Promise<unknown> =>
    new Promise((resolve) => {
      const request = indexedDB.deleteDatabase(`${name} ${root.pathname}`);
      request.onsuccess = request.onerror = request.onblocked = resolve;
    });
  await Promise.allSettled([
    ...['hopcache', 'hopcache bulletins', 'hopcache connections'].map(drop),
    ...Object.values(cacheNamesOf(root)).map(async (name) => caches.delete(name)),
  ]);
}

export const cacheNamesOf = (root: URL): { ownFiles: string; visitor: string } => ({
  ownFiles: `hopcache-${root.href}`,
  visitor: `hopcache-visitor-${root.href}`,
});
