import type { Frame } from 'puppeteer-core';
import { parseCacheStatus, type CacheStatus } from '../src/testing/answer.ts';

/** What a page reports of one document that it loaded. */
export interface Loaded {
  path: string;
  cacheStatus: string;
  sha256: string;
}

export interface Contestant {
  name: string;
  frame: Frame;
  /** What every response's `Cache-Status` must say. A rival's says nothing. */
  source?: Pick<CacheStatus, 'detail' | 'hops'>;
}

declare global {
  interface Window {
    /** Set in a rival's page that does not load its documents with `fetch`. */
    loadDocument?(path: string): Promise<ArrayBuffer[]>;
  }
}

/**
 * Runs in the page, and loads one document after another. The clock stops at the last byte of the
 * last body or, with `untilStored`, when Hopcache's database has that document.
 */
export async function timeLoads(paths: string[], untilStored = false) {
  const done = <T>(request: IDBRequest<T>): Promise<T> =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const load = async (path: string) => {
    if (window.loadDocument) return { path, parts: await window.loadDocument(path) };
    const response = await fetch(path);
    return { path, headers: response.headers, parts: [await response.arrayBuffer()] };
  };
  const store = untilStored && (await done(indexedDB.open('hopcache /')));
  const answers = [];
  const start = performance.now();
  for (const path of paths) {
    answers.push(await load(path));
    while (
      store &&
      !(await done(store.transaction('documents').objectStore('documents').getKey(path)))
    ) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  }
  const meanMs = (performance.now() - start) / paths.length;
  if (store) store.close();
  const reports = answers.map(async ({ path, headers, parts }): Promise<Loaded> => {
    const digest = await crypto.subtle.digest('SHA-256', await new Blob(parts).arrayBuffer());
    const bytes = Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0'));
    return { path, cacheStatus: headers?.get('cache-status') ?? '', sha256: bytes.join('') };
  });
  return { meanMs, loaded: await Promise.all(reports) };
}

export function checkSource({ name, source }: Contestant, { path, cacheStatus }: Loaded): void {
  const { detail, hops } = parseCacheStatus(cacheStatus);
  if (detail !== source?.detail || (hops ?? 0) !== (source?.hops ?? 0)) {
    throw new Error(`${name} got ${path} from the wrong place: "${cacheStatus}".`);
  }
}
