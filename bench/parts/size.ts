import { gzipSync } from 'node:zlib';
import { html } from '../../e2e/fixtures/files.ts';
import { OWN_PATHS } from '../../src/trust/paths.ts';
import type { Part, Quantity } from '../part.ts';
import { openVisitor, waitForNeighbours } from '../visitor.ts';

/** Runs in the page. */
const loadedUrls = (): string[] => performance.getEntriesByType('resource').map(({ name }) => name);

/** Runs in the page. */
async function precachedUrls(): Promise<string[]> {
  const urls = [];
  for (const name of await caches.keys()) {
    const requests = await (await caches.open(name)).keys();
    urls.push(...requests.map(({ url }) => url));
  }
  return urls;
}

/** The catalogue is left out, because it grows with the site. */
const ownCode = (urls: string[]): string[] =>
  [...new Set(urls.map((url) => new URL(url).pathname.slice(1)))]
    .filter((path) => path.startsWith(OWN_PATHS.folder) && path !== OWN_PATHS.catalogue)
    .sort();

const total = (files: Quantity[]): number => files.reduce((sum, file) => sum + file.value, 0);

export const size: Part = {
  title: 'the worker and all the code that a page loads by default, each file gzipped',
  async measure(stage) {
    const host = await stage.serve({ 'index.html': html('Benchmark') });
    await openVisitor(stage, host);
    const visitor = await openVisitor(stage, host);
    // With a link up and the badge shown, whatever loads late has loaded.
    await waitForNeighbours(visitor);
    const frames = visitor.page().frames();
    await Promise.any(frames.map((frame) => frame.waitForSelector('hopcache-badge')));
    const urls = await Promise.all(frames.map((frame) => frame.evaluate(loadedUrls)));
    const loaded = [OWN_PATHS.worker, ...ownCode(urls.flat())];
    const onDemand = ownCode(await visitor.evaluate(precachedUrls)).filter(
      (path) => !loaded.includes(path),
    );

    const weigh = (paths: string[], note = ''): Promise<Quantity[]> =>
      Promise.all(
        paths.map(async (path) => {
          const response = await fetch(new URL(path, host.url));
          if (!response.ok) throw new Error(`${path} gave status ${response.status}.`);
          const value = gzipSync(await response.arrayBuffer()).length / 1000;
          return { name: path + note, value, unit: 'kB' };
        }),
      );
    const counted = await weigh(loaded);
    const apart = await weigh(onDemand, ', only precached');
    return {
      basis: [
        ...counted,
        ...apart,
        { name: 'only precached, in all', value: total(apart), unit: 'kB' },
      ],
      figures: [
        { name: 'loaded by default', value: total(counted), unit: 'kB', target: { atMost: 60 } },
      ],
    };
  },
};
