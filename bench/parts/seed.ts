import { setTimeout as delay } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { html, noise } from '../../e2e/fixtures/files.ts';
import { readSignal } from '../../src/core/membership/messages.ts';
import { createPeer } from '../../src/peer/peer.ts';
import { CUT_OFF, MemoryCatalogues } from '../../src/peer/test-peers.ts';
import { Neighbours } from '../../src/peer/overlay/neighbours.ts';
import { SignalingClient } from '../../src/peer/signaling/client.ts';
import { baseTerminalConfig } from '../../src/peer/terminal-config.ts';
import { configureScheme } from '../../src/schemes/table.ts';
import { Catalogue, type SignedCatalogue } from '../../src/content/catalogue.ts';
import type { Part } from '../part.ts';
import { needsProc, peakMegabytes, processorMs } from '../process-use.ts';

const VISITORS = 400;
const ARRIVALS_A_SECOND = 20;
const IDLE_MS = 30_000;
const DOCUMENTS = 200;
const LINKING_MS = 60_000;

/** The product's terminal and links in Node. It calls the first peer offered, as if no other were in reach. */
async function visitor(url: string, catalogue: Catalogue) {
  const { PeerChannel } = await import('../../src/peer/link/peer-channel.ts');
  const { fetchesFromNeighbour, NO_STORE } = await import('../../src/server/seed/test-callers.ts');
  const { site } = catalogue.signed.content;
  const terminal = {
    ...baseTerminalConfig({}),
    scheme: configureScheme('adaptive', { prefetchBytes: 0 }),
    budgetBytes: 0,
  };
  const store = {
    documents: NO_STORE,
    catalogues: new MemoryCatalogues(site, catalogue),
    rows: [],
  };
  const peer = createPeer({ ...CUT_OFF, scheme: 'adaptive', terminal, store });
  const own = { site, scheme: 'adaptive', id: terminal.id };
  const openSocket = (to: string) =>
    new WebSocket(to).on('error', () => undefined) as unknown as globalThis.WebSocket;
  const signaling: SignalingClient = new SignalingClient(
    [url],
    { ...own, openSocket },
    {
      change() {},
      message(message) {
        if (message.type === 'peers')
          neighbours.tell({ type: 'peers', ids: message.ids.slice(0, 1), crowd: 2 });
        const signal = message.type === 'signal' && readSignal(message.data);
        if (signal) neighbours.tell({ type: 'signal', from: message.from, signal });
      },
    },
  );
  const neighbours = new Neighbours(
    own,
    {
      ...peer.linkEvents,
      connect: (initiator, onSignal) => new PeerChannel({ initiator, iceServers: [], onSignal }),
      toServer: (message) => signaling.send(message),
      changed() {},
    },
    { links: 1, maxLinks: 1 },
  );
  signaling.connect();
  return {
    isLinked: () => peer.driver.links.size > 0,
    fetch: (path: string) => fetchesFromNeighbour(peer, path),
    leave: () => (neighbours.tell({ type: 'leave' }), signaling.close(), peer.stop()),
  };
}

export const seed: Part = {
  title: `one seed with ${VISITORS} links`,
  rounds: 1,
  obstacle: needsProc,
  async measure(stage) {
    const files = Array.from({ length: DOCUMENTS }, (_, at) => [
      `${at}.bin`,
      noise(10_240, String(at)),
    ]);
    const site = await stage.serve({
      'index.html': html('Benchmark'),
      ...Object.fromEntries(files),
    });
    const box = await stage.start('seed', site.url.href);
    const signed = (await (
      await fetch(new URL('hopcache/catalogue.json', site.url))
    ).json()) as SignedCatalogue;
    const catalogue = new Catalogue(signed);
    const crowd: Awaited<ReturnType<typeof visitor>>[] = [];
    const linked = (): number => crowd.filter((each) => each.isLinked()).length;
    try {
      while (crowd.length < VISITORS) {
        crowd.push(await visitor(`ws://${site.url.host}/hopcache/signal`, catalogue));
        await delay(1000 / ARRIVALS_A_SECOND);
      }
      for (let waitedMs = 0; linked() < VISITORS && waitedMs < LINKING_MS; waitedMs += 100)
        await delay(100);
      await site.kill();
      const beforeMs = processorMs(box.pid);
      await delay(IDLE_MS);
      const idleMs = (processorMs(box.pid) - beforeMs) / (IDLE_MS / 1000);
      const startMs = performance.now();
      const served = await Promise.all(
        crowd.map((each, at) => each.fetch(`/${at % DOCUMENTS}.bin`)),
      );
      return {
        basis: [
          {
            name: 'until all have 10 KiB, asked for at once',
            value: performance.now() - startMs,
            unit: 'ms',
          },
          { name: "the seed's processor time in an idle second", value: idleMs, unit: 'ms' },
          { name: 'its peak memory', value: peakMegabytes(box.pid), unit: 'MB' },
        ],
        figures: [
          {
            name: 'held with the origin dead',
            value: linked(),
            unit: 'links',
            target: { atLeast: VISITORS },
          },
          {
            name: 'served',
            value: served.filter(Boolean).length,
            unit: 'files',
            target: { atLeast: VISITORS },
          },
        ],
      };
    } finally {
      for (const each of crowd) each.leave();
    }
  },
};
