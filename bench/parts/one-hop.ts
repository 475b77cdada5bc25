import type { Page } from 'puppeteer-core';
import type { Server } from '../../src/testing/server.ts';
import type { Part } from '../part.ts';
import { Race } from '../race.ts';
import { openRival, rivalFiles, rivalPath } from '../rival.ts';
import type { Stage } from '../stage.ts';
import { openVisitor, read, waitUntilLinked, waitUntilStored } from '../visitor.ts';

/** In the pages of `rivals/bare-peer-page.js`. */
declare const barePeer: {
  describe(offer?: RTCSessionDescriptionInit): Promise<RTCSessionDescriptionInit>;
  hold(paths: string[]): Promise<void>;
  askForWorker(answer: RTCSessionDescriptionInit): Promise<void>;
};

/** Links two browsers, and returns the page of the one that asks. */
async function openBarePeers(stage: Stage, server: Server, paths: string[]): Promise<Page> {
  const holder = await stage.open(server, '/rival.txt');
  const asker = await openRival(stage, server);
  for (const page of [holder, asker])
    await page.addScriptTag({ path: rivalPath('bare-peer-page') });
  await holder.evaluate((held) => barePeer.hold(held), paths);
  const offer = await asker.evaluate(() => barePeer.describe());
  const answer = await holder.evaluate((given) => barePeer.describe(given), offer);
  await asker.evaluate((given) => barePeer.askForWorker(given), answer);
  return asker;
}

export const oneHop: Part = {
  title: '10 KiB from a neighbour, against a bare worker, page, peer round trip',
  async measure(stage, rounds) {
    const race = new Race(rounds);
    const files = { ...race.files, ...(await rivalFiles('bare-peer-worker')) };
    // A slow sample must count as slow, and not be rescued by the origin.
    const server = await stage.serve(files, { originDelayMs: 10_000 });
    const holder = await openVisitor(stage, server);
    await read(holder, race.paths);
    const asker = await openVisitor(stage, server);
    await waitUntilLinked(asker, holder);
    const figure = await race.run(
      { name: 'Hopcache', page: asker, source: { detail: 'peer', hops: 1 } },
      { name: 'bare RTCDataChannel', page: await openBarePeers(stage, server, race.paths) },
      2,
    );
    await waitUntilStored(asker, race.paths);
    return figure;
  },
};
