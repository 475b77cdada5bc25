import { setTimeout as sleep } from 'node:timers/promises';
import { html, noise, png } from '../../e2e/fixtures/files.ts';
import { awaitReadyInPage } from '../../src/testing/own-files.ts';
import type { Part } from '../part.ts';
import { median } from '../statistics.ts';
import { THIN_LINK } from '../visitor.ts';

const BODY = '<link rel="stylesheet" href="site.css"><img src="logo.png" alt="">';

/** About 10 kB, in two round trips. The plain page is a fragment, to which the server adds no script. */
const FILES = {
  'index.html': html('Home', BODY),
  'plain.html': `<h1>Home</h1>${BODY}`,
  'site.css': `/* ${noise(1500).toString('hex')} */`,
  'logo.png': Buffer.concat([png(64, 48, [20, 90, 160]), noise(8000)]),
};

/** Runs in the page. */
const loadSeconds = (): number =>
  (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming).loadEventStart /
  1000;

export const firstVisit: Part = {
  title:
    'a first visit to a small page over 200 kbit/s and 600 ms, against the same page without Hopcache',
  rounds: 3,
  async measure(stage, rounds) {
    const site = await stage.serve(FILES, { frame: true });
    // The server compresses its files for the first visitor.
    await (await stage.open(site, '/')).browser().close();
    const samples = { plain: [0], ours: [0], controlled: [0], ready: [0], all: [0], readyAt: [0] };
    for (const each of Object.values(samples)) each.pop();
    for (let round = 0; round < rounds; round++) {
      const link = await stage.slowLinkTo(site);
      link.shape(THIN_LINK);
      const plain = await stage.open(link, '/plain.html');
      samples.plain.push(await plain.evaluate(loadSeconds));
      await plain.browser().close();

      const page = await stage.open(link, '/');
      samples.ours.push(await page.evaluate(loadSeconds));
      await page.waitForFunction(() => navigator.serviceWorker.controller, { polling: 20 });
      samples.controlled.push(link.ownBytes / 1000);
      samples.readyAt.push(
        await page.evaluate(() => window.hopcache.ready.then(() => performance.now() / 1000)),
      );
      samples.ready.push(link.ownBytes / 1000);
      await page.evaluate(awaitReadyInPage);
      await sleep(2 * THIN_LINK.roundTripMs);
      samples.all.push(link.ownBytes / 1000);
      await page.browser().close();
    }
    const ratio = median(samples.ours) / median(samples.plain);
    return {
      basis: [
        { name: "the plain page's load event", value: median(samples.plain), unit: 's' },
        { name: 'with Hopcache', value: median(samples.ours), unit: 's' },
        { name: 'until ready', value: median(samples.readyAt), unit: 's' },
        { name: 'sent until ready', value: median(samples.ready), unit: 'kB' },
      ],
      figures: [
        {
          name: 'sent before the worker controls the page',
          value: median(samples.controlled),
          unit: 'kB',
          target: { atMost: 45 },
        },
        { name: 'sent in all', value: median(samples.all), unit: 'kB', target: { atMost: 110 } },
        { name: 'as long until the load event', value: ratio, unit: '×', target: { atMost: 1.1 } },
      ],
    };
  },
};
