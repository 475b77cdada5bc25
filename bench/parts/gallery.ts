import type { Frame } from 'puppeteer-core';
import { html, noise, png } from '../../e2e/fixtures/files.ts';
import { whyNotNarrow } from '../narrow-network.ts';
import type { Part } from '../part.ts';
import { openPlain, PLAIN_PAGE } from '../rival.ts';
import { median } from '../statistics.ts';
import { NO_RESCUE, openNeighbours, waitForCatalogue } from '../visitor.ts';

const PICTURES = 300;

const secondsToShow = (frame: Frame, paths: string[]): Promise<number> =>
  frame.evaluate(async (all) => {
    const start = performance.now();
    await Promise.all(
      all.map((src) => {
        const image = document.body.appendChild(Object.assign(new Image(), { src }));
        return new Promise((resolve, reject) =>
          Object.assign(image, { onload: resolve, onerror: reject }),
        );
      }),
    );
    return (performance.now() - start) / 1000;
  }, paths);

export const gallery: Part = {
  title:
    '300 pictures of 20 kB from one neighbour over 20 Mbit/s, against a plain host at that rate',
  rounds: 3,
  obstacle: whyNotNarrow,
  async measure(stage, rounds) {
    const albums = Array.from({ length: rounds }, (_, album) =>
      Array.from({ length: PICTURES }, (_, at) => `/${album}/${at}.png`),
    );
    const picture = png(8, 8, [20, 90, 160]);
    const files = albums
      .flat()
      .map((path) => [
        path.slice(1),
        Buffer.concat([picture, noise(20_000 - picture.length, path)]),
      ]);
    const site = await stage.serve(
      { 'index.html': html('Home'), ...PLAIN_PAGE, ...Object.fromEntries(files) },
      NO_RESCUE,
    );
    const { frame } = await openNeighbours(stage, site, albums.flat(), true);
    await waitForCatalogue(frame);
    const plain = await openPlain(stage, site);
    stage.narrowNetwork(20_000_000, 200);
    const [ours, theirs]: [number[], number[]] = [[], []];
    for (const album of albums) theirs.push(await secondsToShow(plain, album));
    await site.kill();
    for (const album of albums) ours.push(await secondsToShow(frame, album));
    return {
      basis: [
        { name: 'from the neighbour', value: median(ours), unit: 's' },
        { name: 'from the plain host', value: median(theirs), unit: 's' },
      ],
      figures: [
        {
          name: 'as long',
          value: median(ours) / median(theirs),
          unit: '×',
          target: { atMost: 1.5 },
        },
      ],
    };
  },
};
