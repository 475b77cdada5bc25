import { gzipSync } from 'node:zlib';
import type { Quantity } from './part.ts';
import type { Host } from './stage.ts';

/** Runs in the page. */
export async function precachedUrls(): Promise<string[]> {
  const urls = [];
  for (const name of await caches.keys()) {
    const requests = await (await caches.open(name)).keys();
    urls.push(...requests.map(({ url }) => url));
  }
  return urls;
}

/** Each once, sorted, with no leading slash. */
export const pathsOf = (urls: string[]): string[] =>
  [...new Set(urls.map((url) => new URL(url).pathname.slice(1)))].sort();

/** Each file, gzipped alone. */
export const weigh = (host: Host, paths: string[], note = ''): Promise<Quantity[]> =>
  Promise.all(
    paths.map(async (path) => {
      const response = await fetch(new URL(path, host.url));
      if (!response.ok) throw new Error(`${path} gave status ${response.status}.`);
      const value = gzipSync(await response.arrayBuffer()).length / 1000;
      return { name: path + note, value, unit: 'kB' };
    }),
  );

export const total = (files: Quantity[]): number =>
  files.reduce((sum, file) => sum + file.value, 0);
