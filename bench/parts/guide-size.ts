import { OWN_PATHS } from '../../src/content/paths.ts';
import { serveGuide, visitGuide } from '../guide.ts';
import type { Part } from '../part.ts';
import { waitForNeighbours } from '../visitor.ts';
import { pathsOf, precachedUrls, total, weigh } from '../weights.ts';

/** Runs in the page. What it gets with `fetch` is only stored. */
const runUrls = (): string[] =>
  (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
    .filter(({ initiatorType }) => initiatorType !== 'fetch')
    .map(({ name }) => name);

const isScript = (path: string): boolean => path.endsWith('.js');

export const guideSize: Part = {
  title: "the worker and all the script that a guide's first visit runs, each file gzipped",
  async measure(stage) {
    const guide = await serveGuide(stage);
    await visitGuide(stage, guide);
    const page = await visitGuide(stage, guide);
    // With a link up and the offline copy made, whatever loads late has loaded.
    await waitForNeighbours(page.mainFrame());
    const run = [OWN_PATHS.worker, ...pathsOf(await page.evaluate(runUrls)).filter(isScript)];
    const kept = [...guide.app, ...pathsOf(await page.evaluate(precachedUrls))].filter(
      (path) => isScript(path) && !run.includes(path),
    );
    const counted = await weigh(guide, run);
    const apart = await weigh(guide, kept, ', only stored');
    const app = counted.filter(({ name }) => guide.app.includes(name));
    return {
      basis: [
        ...counted,
        ...apart,
        { name: "the app's part of the first load", value: total(app), unit: 'kB' },
        { name: 'only stored, for use offline, in all', value: total(apart), unit: 'kB' },
      ],
      figures: [{ name: 'first load', value: total(counted), unit: 'kB', target: { atMost: 120 } }],
    };
  },
};
