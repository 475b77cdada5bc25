import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'puppeteer-core';
import { html, noise, png } from '../../e2e/fixtures/files.ts';
import { TICK_MS } from '../../src/schemes/adaptive/links/prefetcher.ts';
import type { Files } from '../../src/testing/files.ts';
import { storedPathsInPage } from '../../src/testing/stored.ts';
import type { Part } from '../part.ts';
import { openRival, rivalFiles } from '../rival.ts';
import { median } from '../statistics.ts';
import { openVisitor, read, waitForNeighbours } from '../visitor.ts';

const VISITORS = 10;
const PAGE_BYTES = 1_000_000;
const IMAGES = 29;
const SHAPE = { bitsPerSecond: 1_000_000, roundTripMs: 600 };
const PATIENCE = { polling: 100, timeout: 60_000 };
/** Every visitor's prefetcher has had another turn by then. */
const AFTERMATH_MS = 2 * TICK_MS;

/** The page notes when it has loaded, and how many of its images it could decode. */
const REPORT = `<script>onload = () => localStorage.setItem('loaded', JSON.stringify({
  at: Date.now(), images: [...document.images].filter((image) => image.naturalWidth).length }))</script>`;

/** The rival's copy is a fragment, to which the server adds no script. */
function newPage(): Files {
  const names = Array.from({ length: IMAGES }, (_, index) => `${index}.png`);
  const body = REPORT + names.map((name) => `<img src="${name}" alt="">`).join('');
  const page = html('News', body);
  const picture = png(64, 48, [20, 90, 160]);
  // A decoder ignores what follows a PNG's last chunk.
  const paddingBytes = Math.round((PAGE_BYTES - page.length) / IMAGES) - picture.length;
  const images = names.map((name) => [
    `documents/${name}`,
    Buffer.concat([picture, noise(paddingBytes, name)]),
  ]);
  return {
    'documents/index.html': page,
    'documents/rival.html': body,
    ...Object.fromEntries(images),
  };
}

/** From following a link until the new page's `load` event. */
async function secondsToOpen(frame: Frame, path: string): Promise<number> {
  const start = await frame.evaluate((href) => {
    const now = Date.now();
    document.body.appendChild(Object.assign(document.createElement('a'), { href })).click();
    return now;
  }, path);
  const report = await frame.page().waitForFunction(() => localStorage.getItem('loaded'), PATIENCE);
  const { at, images } = JSON.parse(String(await report.jsonValue()));
  if (images !== IMAGES) throw new Error(`${path} showed ${images} of its ${IMAGES} images.`);
  return (at - start) / 1000;
}

async function filesOfPageIn(visitor: Frame): Promise<number> {
  const paths = await visitor.evaluate(storedPathsInPage);
  return paths.filter((path) => /^\/documents\/(\d+\.png)?$/.test(path)).length;
}

export const crowd: Part = {
  title: '10 visitors open a new 1 MB page of 30 files in turn, behind 1 Mbit/s and 600 ms',
  // Workbox's visitors share nothing, so each has the same wait, and a few stand for all ten.
  rounds: 2,
  async measure(stage, rounds) {
    const site = await stage.serve(
      {
        'index.html': html('Home'),
        ...Object.fromEntries(Array.from({ length: VISITORS }, (_, at) => [`${at}.txt`, 'Hello'])),
        ...(await rivalFiles('cache-first')),
      },
      { prefetch: true },
    );
    const link = await stage.slowLinkTo(site);
    const [visitors, rivals]: [Frame[], Frame[]] = [[], []];
    while (visitors.length < VISITORS) {
      visitors.push(...(await Promise.all([openVisitor(stage, link), openVisitor(stage, link)])));
    }
    while (rivals.length < rounds) rivals.push(await openRival(stage, link));
    for (const visitor of visitors) await waitForNeighbours(visitor, 2);

    link.shape(SHAPE);
    // They came by a fast link, to save time. One fetch each stands for a visit by the slow one.
    await Promise.all(visitors.map((visitor, at) => read(visitor, [`/${at}.txt`])));
    const { sentBytes, unaskedBytes } = link;
    const [first] = visitors as [Frame];
    const { catalogue } = await first.evaluate(() => window.hopcache.status());
    await site.publish(newPage());
    const isPublished = async (old: number) => (await window.hopcache.status()).catalogue > old;
    await first.waitForFunction(isPublished, PATIENCE, catalogue);

    const [ours, theirs]: [number[], number[]] = [[], []];
    const prefetched = [];
    for (const visitor of visitors) {
      prefetched.push(await filesOfPageIn(visitor));
      ours.push(await secondsToOpen(visitor, '/documents/'));
    }
    await sleep(AFTERMATH_MS);
    const copies = (link.sentBytes - sentBytes) / PAGE_BYTES;
    const unasked = (link.unaskedBytes - unaskedBytes) / PAGE_BYTES;
    // Hopcache's visitors must take neither the link nor the processors from Workbox's.
    await Promise.all(visitors.map((visitor) => visitor.page().browser().close()));
    for (const rival of rivals) theirs.push(await secondsToOpen(rival, '/documents/rival.html'));
    return {
      basis: [
        { name: "Hopcache's median visitor", value: median(ours), unit: 's' },
        { name: 'its first', value: ours[0] ?? NaN, unit: 's' },
        { name: 'the slowest of its others', value: Math.max(...ours.slice(1)), unit: 's' },
        { name: "Workbox's median visitor", value: median(theirs), unit: 's' },
        { name: 'prefetched by the median visitor', value: median(prefetched), unit: 'files' },
        { name: 'sent by the origin for prefetch', value: unasked, unit: 'copies' },
      ],
      figures: [
        {
          name: 'as fast as Workbox',
          value: median(theirs) / median(ours),
          unit: '×',
          target: { atLeast: 10 },
        },
        { name: 'sent by the origin', value: copies, unit: 'copies', target: { atMost: 1.5 } },
      ],
    };
  },
};
