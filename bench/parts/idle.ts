import { setTimeout as sleep } from 'node:timers/promises';
import { html } from '../../e2e/fixtures/files.ts';
import { browserProcessorMs } from '../footprint.ts';
import type { Part } from '../part.ts';
import { loopbackBytes, needsProc } from '../process-use.ts';
import { openPlain, PLAIN_PAGE } from '../rival.ts';
import { median } from '../statistics.ts';
import { openVisitor, waitForNeighbours } from '../visitor.ts';

const VISITORS = 5;
/** Time for the browsers to finish starting, and for the mesh to prepare its ways back. */
const SETTLE_MS = 30_000;
const IDLE_MS = 180_000;

export const idle: Part = {
  title: 'an idle tab among five that are all linked, for 180 s, against a plain tab',
  obstacle: () =>
    process.env.HOPCACHE_NETWORK === 'private'
      ? needsProc()
      : 'It needs a private network, on Linux.',
  async measure(stage) {
    const site = await stage.serve(
      { 'index.html': html('Home'), ...PLAIN_PAGE },
      { prefetch: true },
    );
    const tabs = [await openPlain(stage, site)];
    while (tabs.length <= VISITORS) tabs.push(await openVisitor(stage, site));
    for (const visitor of tabs.slice(1)) await waitForNeighbours(visitor, 3);
    await sleep(SETTLE_MS);
    const [before, bytesBefore] = [tabs.map(browserProcessorMs), loopbackBytes()];
    await sleep(IDLE_MS);
    const [plain = NaN, ...ours] = tabs.map(
      (tab, at) => browserProcessorMs(tab) - (before[at] ?? NaN),
    );
    // Nearly every packet is between two of them, and so is both sent and received.
    const kilobytes = (2 * (loopbackBytes() - bytesBefore)) / VISITORS / 1000;
    return {
      basis: [
        { name: "processor time of the plain tab's browser", value: plain, unit: 'ms' },
        { name: "of the median visitor's", value: median(ours), unit: 'ms' },
      ],
      figures: [
        {
          name: 'as much processor time',
          value: median(ours) / plain,
          unit: '×',
          target: { atMost: 2 },
        },
        { name: 'sent and received by each', value: kilobytes, unit: 'kB', target: { atMost: 50 } },
      ],
    };
  },
};
