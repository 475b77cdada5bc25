import { gzipSync } from 'node:zlib';
import { html } from '../../e2e/fixtures/files.ts';
import { OWN_PATHS } from '../../src/trust/paths.ts';
import type { Part } from '../part.ts';
import { openVisitor, waitUntilLinked } from '../visitor.ts';

/** Runs in the page. */
async function loadedOrPrecached(): Promise<string[]> {
  const urls = performance.getEntriesByType('resource').map(({ name }) => name);
  for (const name of await caches.keys()) {
    const requests = await (await caches.open(name)).keys();
    urls.push(...requests.map(({ url }) => url));
  }
  return urls;
}

export const size: Part = {
  title: "all of Hopcache's code that a first visit downloads, each file gzipped",
  async measure(stage) {
    const server = await stage.serve({ 'index.html': html('Benchmark') });
    const visitor = await openVisitor(stage, server);
    // With a link up and the badge shown, whatever loads late has loaded.
    await waitUntilLinked(visitor, await openVisitor(stage, server));
    await visitor.waitForSelector('hopcache-badge');
    const paths = new Set<string>([OWN_PATHS.worker]);
    for (const url of await visitor.evaluate(loadedOrPrecached)) {
      const path = new URL(url).pathname.slice(1);
      if (path.startsWith(OWN_PATHS.folder) && path !== OWN_PATHS.catalogue) paths.add(path);
    }

    const basis = await Promise.all(
      [...paths].sort().map(async (name) => {
        const response = await fetch(new URL(name, server.url));
        if (!response.ok) throw new Error(`${name} gave status ${response.status}.`);
        const value = gzipSync(await response.arrayBuffer()).length / 1000;
        return { name, value, unit: 'kB' as const };
      }),
    );
    const value = basis.reduce((sum, file) => sum + file.value, 0);
    return { value, unit: 'kB', atMost: 60, basis };
  },
};
