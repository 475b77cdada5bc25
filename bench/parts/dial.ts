import { setTimeout as delay } from 'node:timers/promises';
import { html, noise } from '../../e2e/fixtures/files.ts';
import { Catalogue, type SignedCatalogue } from '../../src/content/catalogue.ts';
import type { Peer } from '../../src/peer/peer.ts';
import type { Part } from '../part.ts';
import { needsProc, peakMegabytes, processorMs } from '../process-use.ts';

const PHONES = 500;
const ARRIVING_MS = 10_000;
const LINKING_MS = 60_000;
/** Longer than a new link is protected from being shed. */
const HOLDING_MS = 40_000;

export const dial: Part = {
  title: `${PHONES} phones dial one seed within ${ARRIVING_MS / 1000} s, with the origin and signalling dead`,
  rounds: 1,
  obstacle: needsProc,
  async measure(stage) {
    const { caller, fetchesFromNeighbour } = await import('../../src/server/seed/test-callers.ts');
    const site = await stage.serve({ 'index.html': html('Benchmark'), 'a.bin': noise(10_240) });
    const box = await stage.start('seed', site.url.href, '--host', '127.0.0.1');
    const response = await fetch(new URL('hopcache/catalogue.json', site.url));
    const catalogue = new Catalogue((await response.json()) as SignedCatalogue);
    const addresses = [/dial this seed at (\S+)/.exec(box.said())?.[1] ?? ''];
    await site.kill();

    const crowd: Peer[] = [];
    const links = (): unknown[] => crowd.flatMap(({ driver }) => [...driver.links.values()]);
    const [startMs, beforeMs] = [performance.now(), processorMs(box.pid)];
    const elapsedMs = (): number => performance.now() - startMs;
    try {
      while (links().length < PHONES && elapsedMs() < LINKING_MS) {
        const due = Math.min(PHONES, (PHONES * elapsedMs()) / ARRIVING_MS);
        while (crowd.length < due) crowd.push(caller(catalogue, addresses));
        await delay(20);
      }
      const [linkedMs, busyMs] = [elapsedMs(), processorMs(box.pid) - beforeMs];
      const first = new Set(links());
      await delay(HOLDING_MS);
      const kept = links().filter((link) => first.has(link)).length;
      // In turn, since one process that plays them all would keep most waiting past their deadlines.
      const served: boolean[] = [];
      for (const each of crowd) served.push(await fetchesFromNeighbour(each, '/a.bin'));
      const target = { atLeast: PHONES };
      return {
        basis: [
          { name: 'from the first dial until the last link', value: linkedMs / 1000, unit: 's' },
          { name: "the seed's processor time until then", value: busyMs / 1000, unit: 's' },
          { name: 'its peak memory', value: peakMegabytes(box.pid), unit: 'MB' },
        ],
        figures: [
          { name: `still up ${HOLDING_MS / 1000} s later`, value: kept, unit: 'links', target },
          {
            name: 'served, one after another',
            value: served.filter(Boolean).length,
            unit: 'files',
            target,
          },
        ],
      };
    } finally {
      for (const each of crowd) each.stop();
    }
  },
};
