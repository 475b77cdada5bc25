import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'puppeteer-core';
import { manyFiles, noteAt } from '../many-files.ts';
import type { Figure, Part } from '../part.ts';
import type { Site, Stage } from '../stage.ts';
import {
  NO_PREFETCH,
  openVisitor,
  THIN_LINK,
  waitForCatalogue,
  waitForNeighbours,
} from '../visitor.ts';

const VISITORS = 4;
const STEADY = ['--set', 'prefetchBytes=0'];

/** As it does once a minute. */
const askOrigin = (frame: Frame): Promise<void> =>
  frame.evaluate(() => navigator.serviceWorker.controller?.postMessage({ hopcache: 'check' }));

async function sentForOneChange(stage: Stage, site: Site, name: string): Promise<Figure> {
  const link = await stage.slowLinkTo(site);
  const visitors: Frame[] = [];
  while (visitors.length < VISITORS) visitors.push(await openVisitor(stage, link));
  for (const visitor of visitors) await waitForNeighbours(visitor, 2);
  const [number] = await Promise.all(visitors.map((visitor) => waitForCatalogue(visitor)));
  link.shape(THIN_LINK);
  const { sentBytes } = link;
  await site.publish({ [noteAt(1234)]: 'Corrected' });
  // The worst case, in which all four ask a static host before any has told another.
  if (!site.pid) await Promise.all(visitors.map(askOrigin));
  await Promise.all(visitors.map((visitor) => waitForCatalogue(visitor, number)));
  await sleep(3000);
  const value = (link.sentBytes - sentBytes) / 1000;
  await Promise.all(visitors.map((visitor) => visitor.page().browser().close()));
  return { name, value, unit: 'kB', target: { atMost: 40 } };
}

export const correction: Part = {
  title: 'what the origin sends 4 linked visitors when one file of 3,000 changes',
  async measure(stage) {
    const served = await stage.serve(await manyFiles(stage, 3000), NO_PREFETCH);
    const signal = await stage.start('signal', '--port', '0');
    const built = await stage.host(
      await manyFiles(stage, 3000),
      '--signal',
      signal.url.origin,
      ...STEADY,
    );
    const whole = await fetch(new URL('hopcache/catalogue.json', served.url), {
      headers: { 'accept-encoding': 'gzip' },
    });
    const wholes = (VISITORS * Number(whole.headers.get('content-length'))) / 1000;
    return {
      basis: [{ name: 'the whole catalogue, gzipped, for each', value: wholes, unit: 'kB' }],
      figures: [
        await sentForOneChange(stage, served, 'by `serve`'),
        await sentForOneChange(stage, built, 'by a static host'),
      ],
    };
  },
};

export const afterCorrection: Part = {
  title:
    "a stored page after another file's correction, among 20,000 on a static host, over 200 kbit/s and 600 ms",
  async measure(stage) {
    const site = await stage.host(await manyFiles(stage, 20_000), ...STEADY);
    const link = await stage.slowLinkTo(site);
    const visitor = await openVisitor(stage, link);
    const number = await waitForCatalogue(visitor);
    link.shape(THIN_LINK);
    const secondsToOpen = async (query: string): Promise<number> => {
      const start = performance.now();
      await visitor.page().goto(`${link.url.href}?${query}`);
      return (performance.now() - start) / 1000;
    };
    const before = await secondsToOpen('before');
    await site.publish({ [noteAt(1234)]: 'Corrected' });
    const start = performance.now();
    await askOrigin(visitor);
    const after = await secondsToOpen('after');
    await waitForCatalogue(visitor.page().mainFrame(), number);
    return {
      basis: [
        { name: 'before the correction', value: before, unit: 's' },
        {
          name: 'until the tab has the correction',
          value: (performance.now() - start) / 1000,
          unit: 's',
        },
      ],
      // Any wait for the catalogue takes a round trip.
      figures: [
        {
          name: 'while it is on its way',
          value: after,
          unit: 's',
          target: { atMost: THIN_LINK.roundTripMs / 1000 },
        },
      ],
    };
  },
};
