import { expect } from '@playwright/test';
import type { Page } from 'puppeteer-core';
import type { Server } from '../src/testing/server.ts';
import { storedPathsInPage } from '../src/testing/stored.ts';
import { PATIENCE } from '../src/testing/tab.ts';
import type { Stage } from './stage.ts';

/** A browser on the home page, with Hopcache running. */
export async function openVisitor(stage: Stage, server: Server): Promise<Page> {
  const page = await stage.open(server, '/');
  await page.evaluate(() => window.hopcache.ready);
  return page;
}

export async function read(page: Page, paths: string[]): Promise<void> {
  await page.evaluate(async (all) => {
    for (const path of all) await (await fetch(path)).arrayBuffer();
  }, paths);
  await waitUntilStored(page, paths);
}

export async function waitUntilStored(page: Page, paths: string[]): Promise<void> {
  await expect
    .poll(() => page.evaluate(storedPathsInPage), PATIENCE)
    .toEqual(expect.arrayContaining(paths));
}

export async function waitUntilLinked(...pages: Page[]): Promise<void> {
  const isLinked = async (): Promise<boolean> =>
    (await window.hopcache.status()).neighbours.length > 0;
  for (const page of pages) await page.waitForFunction(isLinked, { polling: 50 });
}
