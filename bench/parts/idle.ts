import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'puppeteer-core';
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
const BARE_MS = 60_000;

declare const links: RTCPeerConnection[];

/** Runs in the page. Makes an offer, or answers one. */
async function describeBare(offer?: RTCSessionDescriptionInit): Promise<RTCSessionDescriptionInit> {
  const link = new RTCPeerConnection();
  ((window as { links?: RTCPeerConnection[] }).links ??= []).push(link);
  link.createDataChannel('bare', { negotiated: true, id: 0 });
  const gathered = new Promise<void>((resolve) => {
    link.onicecandidate = ({ candidate }) => candidate ?? resolve();
  });
  if (offer) await link.setRemoteDescription(offer);
  await link.setLocalDescription();
  await gathered;
  return link.localDescription?.toJSON() as RTCSessionDescriptionInit;
}

/** What the browser itself spends on links that carry nothing. */
async function linkBare(tabs: Frame[]): Promise<void> {
  for (const [at, one] of tabs.entries()) {
    for (const other of tabs.slice(0, at)) {
      const answer = await other.evaluate(describeBare, await one.evaluate(describeBare));
      await one.evaluate((given) => links.at(-1)?.setRemoteDescription(given), answer);
    }
  }
  for (const tab of tabs)
    await tab.waitForFunction(() => links.every((link) => link.connectionState === 'connected'));
}

/** Each tab's processor time, and the bytes of a linked one, as they would be over `IDLE_MS`. */
async function costs(tabs: Frame[], ms: number): Promise<{ ms: number[]; kilobytes: number }> {
  await sleep(SETTLE_MS);
  const [before, bytesBefore] = [tabs.map(browserProcessorMs), loopbackBytes()];
  await sleep(ms);
  const scale = IDLE_MS / ms;
  return {
    ms: tabs.map((tab, at) => scale * (browserProcessorMs(tab) - (before[at] ?? NaN))),
    // Nearly every packet is between two of them, and so is both sent and received.
    kilobytes: (scale * 2 * (loopbackBytes() - bytesBefore)) / VISITORS / 1000,
  };
}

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
    const { ms, kilobytes } = await costs(tabs, IDLE_MS);
    const [plain = NaN, ...ours] = ms;
    for (const tab of tabs.splice(0)) await tab.page().browser().close();
    while (tabs.length < VISITORS) tabs.push(await openPlain(stage, site));
    await linkBare(tabs);
    const bare = await costs(tabs, BARE_MS);
    return {
      basis: [
        { name: "processor time of the plain tab's browser", value: plain, unit: 'ms' },
        { name: "of the median visitor's", value: median(ours), unit: 'ms' },
        { name: 'of one with four bare links', value: median(bare.ms), unit: 'ms' },
        { name: 'sent and received by that', value: bare.kilobytes, unit: 'kB' },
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
