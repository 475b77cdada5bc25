import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'puppeteer-core';
import { html, noise } from '../../e2e/fixtures/files.ts';
import type { Part } from '../part.ts';
import { openPlain, PLAIN_PAGE } from '../rival.ts';
import { median } from '../statistics.ts';
import { openVisitor, waitForNeighbours } from '../visitor.ts';

const VISITORS = 6;
const SHAPE = { bitsPerSecond: 1_000_000, roundTripMs: 100 };
/** Time for prefetch to start on several phones, and between loads to take the link again. */
const [WARM_UP_MS, REST_MS] = [45_000, 8000];

const secondsToLoad = (frame: Frame): Promise<number> =>
  frame.evaluate(async () => {
    const start = performance.now();
    const { size } = await (await fetch('/real.bin', { cache: 'no-store' })).blob();
    if (size !== 300_000) throw new Error(`It has ${size} bytes.`);
    return (performance.now() - start) / 1000;
  });

export const scavenge: Part = {
  title:
    'one 300 kB download over a shared 1 Mbit/s and 100 ms, beside six idle visitors of a 200 MB site',
  rounds: 5,
  async measure(stage, rounds) {
    const films = Array.from({ length: 100 }, (_, at) => [`films/${at}.bin`, noise(2e6, `${at}`)]);
    const files = { 'index.html': html('Home'), 'real.bin': noise(300_000), ...PLAIN_PAGE };
    const link = await stage.slowLinkTo(
      await stage.serve({ ...files, ...Object.fromEntries(films) }, { prefetch: true }),
    );
    const person = await openPlain(stage, link);
    link.shape(SHAPE);
    const empty = median([await secondsToLoad(person), await secondsToLoad(person)]);

    const visitors: Frame[] = [];
    while (visitors.length < VISITORS) visitors.push(await openVisitor(stage, link));
    for (const visitor of visitors) await waitForNeighbours(visitor, 2);
    await sleep(WARM_UP_MS);
    const [{ unaskedBytes }, start] = [link, performance.now()];
    const beside = [];
    while (beside.length < rounds)
      beside.push(await sleep(REST_MS).then(() => secondsToLoad(person)));
    const prefetched = (link.unaskedBytes - unaskedBytes) / (performance.now() - start) / 1000;
    if (prefetched === 0) throw new Error('Nobody was prefetching.');
    return {
      basis: [
        { name: 'on the empty link', value: empty, unit: 's' },
        { name: 'beside them', value: median(beside), unit: 's' },
        { name: 'at the slowest', value: Math.max(...beside), unit: 's' },
        { name: 'prefetched meanwhile, of 0.125', value: prefetched, unit: 'MB/s' },
      ],
      figures: [
        { name: 'as long', value: median(beside) / empty, unit: '×', target: { atMost: 1.3 } },
      ],
    };
  },
};
