import { html } from '../../e2e/fixtures/files.ts';
import { OWN_PATHS } from '../../src/content/paths.ts';
import type { Part } from '../part.ts';
import { openVisitor, waitForNeighbours } from '../visitor.ts';
import { pathsOf, precachedUrls, total, weigh } from '../weights.ts';

/** Runs in the page. */
const loadedUrls = (): string[] => performance.getEntriesByType('resource').map(({ name }) => name);

/** The catalogue is left out, because it grows with the site. */
const ownCode = (urls: string[]): string[] =>
  pathsOf(urls).filter((path) => path.startsWith(OWN_PATHS.folder) && path !== OWN_PATHS.catalogue);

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

    const counted = await weigh(host, loaded);
    const apart = await weigh(host, onDemand, ', only precached');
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
