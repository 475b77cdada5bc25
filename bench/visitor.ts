import { expect } from '@playwright/test';
import type { Frame, Page } from 'puppeteer-core';
import { awaitReadyInPage } from '../src/testing/own-files.ts';
import { storedPathsInPage } from '../src/testing/stored.ts';
import type { Host, Stage } from './stage.ts';

const PATIENCE = { timeout: 60_000, intervals: [100] };

/** The site's home page in a browser that has been there before, with Hopcache running. */
export async function openVisitor(stage: Stage, host: Host, path = '/'): Promise<Frame> {
  const page = await stage.open(host, path);
  await page.evaluate(awaitReadyInPage);
  // From the second visit on, the worker shows the site in the frame host.
  return reloaded(page);
}

async function reloaded(page: Page): Promise<Frame> {
  await page.reload();
  const frame = page.frames().at(-1) as Frame;
  await frame.waitForSelector('h1');
  await frame.evaluate(() => window.hopcache.ready);
  return frame;
}

export async function read(frame: Frame, paths: string[]): Promise<void> {
  await frame.evaluate(async (all) => {
    for (const path of all) await (await fetch(path)).arrayBuffer();
  }, paths);
  await waitUntilStored(frame, paths);
}

export async function waitUntilStored(frame: Frame, paths: string[]): Promise<void> {
  await expect
    .poll(() => frame.evaluate(storedPathsInPage), PATIENCE)
    .toEqual(expect.arrayContaining(paths));
}

export async function waitForNeighbours(frame: Frame, count = 1): Promise<void> {
  const hasEnough = async (least: number): Promise<boolean> =>
    (await window.hopcache.status()).neighbours.length >= least;
  await frame.waitForFunction(hasEnough, { polling: 50 }, count);
}

/**
 * Two linked visitors, of whom the first holds `paths`. Returns the other, as a contestant. A holder
 * that `isReloaded` has nothing left in memory, and reads every document from its disk.
 */
export async function openNeighbours(
  stage: Stage,
  host: Host,
  paths: string[],
  isReloaded = false,
) {
  let holder = await openVisitor(stage, host);
  await read(holder, paths);
  if (isReloaded) holder = await reloaded(holder.page());
  const frame = await openVisitor(stage, host);
  await waitForNeighbours(frame);
  await waitForNeighbours(holder);
  return { name: 'Hopcache', frame, source: { detail: 'peer', hops: 1 } } as const;
}

/** Waits until the tab has the whole of a catalogue with a higher number than this. */
export async function waitForCatalogue(frame: Frame, after = 0): Promise<number> {
  const numberOver = async (old: number): Promise<number> => {
    const { catalogue } = await window.hopcache.status();
    return catalogue > old ? catalogue : 0;
  };
  return (
    await frame.waitForFunction(numberOver, { polling: 100, timeout: 300_000 }, after)
  ).jsonValue();
}

/** A venue's uplink at its worst. */
export const THIN_LINK = { bitsPerSecond: 200_000, roundTripMs: 600 };

/** A document that has been prefetched no longer comes from where the part says. */
export const NO_PREFETCH = { scheme: 'adaptive', settings: { prefetchBytes: 0 } };

/** A slow sample must count as slow, and not be rescued by the origin or by prefetch. */
export const NO_RESCUE = { originDelayMs: 10_000, ...NO_PREFETCH };
