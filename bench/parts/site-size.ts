import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'puppeteer-core';
import { writeFiles } from '../../src/testing/files.ts';
import { manyFiles } from '../many-files.ts';
import type { Figure, Part, Quantity } from '../part.ts';
import { needsProc, peakMegabytes } from '../process-use.ts';
import { openRival, rivalFiles } from '../rival.ts';
import { median } from '../statistics.ts';
import { NO_PREFETCH, THIN_LINK, waitForCatalogue, waitUntilStored } from '../visitor.ts';

const SIZES = [2000, 100_000];

/** Until the load event, from a blank tab and a stopped worker. */
async function msToOpen(page: Page, url: URL): Promise<number> {
  await page.goto('about:blank');
  const session = await page.createCDPSession();
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await session.detach();
  await sleep(500);
  await page.emulateCPUThrottling(4);
  const start = performance.now();
  await page.goto(url.href);
  const ms = performance.now() - start;
  const text = await page.evaluate(() => document.body.textContent);
  if (!/Home|without Hopcache/.test(text ?? '')) throw new Error(`${url.href} showed "${text}".`);
  return ms;
}

export const siteSize: Part = {
  title: 'a site of 2,000 files and one of 100,000: a first visit, a stored page, and the server',
  rounds: 15,
  obstacle: needsProc,
  async measure(stage, rounds) {
    const [basis, figures]: [Quantity[], Figure[]] = [[], []];
    const untilReady: number[] = [];
    for (const size of SIZES) {
      const among = `among ${size.toLocaleString('en')}`;
      const folder = await manyFiles(stage, size);
      await writeFiles(folder, await rivalFiles('precache'));
      const site = await stage.serve(folder, { ...NO_PREFETCH, frame: true });
      const rival = (await openRival(stage, site)).page();
      const link = await stage.slowLinkTo(site);
      link.shape(THIN_LINK);
      const page = await stage.open(link, '/');
      const seconds = await page.evaluate(() =>
        window.hopcache.ready.then(() => performance.now() / 1000),
      );
      untilReady.push(link.ownBytes / 1000);
      basis.push(
        { name: `sent until ready, ${among}`, value: link.ownBytes / 1000, unit: 'kB' },
        { name: 'until ready', value: seconds, unit: 's' },
      );

      link.shape({ bitsPerSecond: Infinity, roundTripMs: 0 });
      await waitForCatalogue(page.mainFrame());
      await waitUntilStored(page.mainFrame(), ['/']);
      const megabytes = peakMegabytes(site.pid);
      await site.kill();
      const [ours, theirs]: [number[], number[]] = [[], []];
      while (ours.length < rounds) {
        ours.push(await msToOpen(page, link.url));
        await page.goto('about:blank');
        theirs.push(await msToOpen(rival, new URL('rival.txt', site.url)));
      }
      await Promise.all([page, rival].map((each) => each.browser().close()));
      basis.push(
        { name: 'a stored page', value: median(ours), unit: 'ms' },
        { name: 'at the slowest', value: Math.max(...ours), unit: 'ms' },
        { name: "from Workbox's precache", value: median(theirs), unit: 'ms' },
      );
      figures.push(
        {
          name: `as long for a stored page, ${among}`,
          value: median(ours) / median(theirs),
          unit: '×',
          target: { atMost: 1.3 },
        },
        {
          name: `the peak memory of \`serve\`, ${among}`,
          value: megabytes,
          unit: 'MB',
          target: { atMost: 400 },
        },
      );
    }
    const [small = NaN, large = NaN] = untilReady;
    figures.push({
      name: 'as much sent until ready',
      value: large / small,
      unit: '×',
      target: { atMost: 1.5 },
    });
    return { basis, figures };
  },
};
