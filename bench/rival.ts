import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer-core';
import { build, type Rolldown } from 'vite';
import type { Files } from '../src/testing/files.ts';
import type { Server } from '../src/testing/server.ts';
import type { Stage } from './stage.ts';

export const rivalPath = (name: string): string =>
  fileURLToPath(new URL(`rivals/${name}.js`, import.meta.url));

/**
 * What a site needs to host a rival: its worker, built for production as Hopcache's is, and a page.
 * The page is plain text, because the server adds Hopcache's script to HTML.
 */
export async function rivalFiles(worker: string): Promise<Files> {
  const built = (await build({
    configFile: false,
    publicDir: false,
    logLevel: 'warn',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      write: false,
      target: 'es2022',
      rolldownOptions: { input: rivalPath(worker), output: { format: 'iife' } },
    },
  })) as Rolldown.RolldownOutput;
  return { 'rival-worker.js': built.output[0].code, 'rival.txt': 'A page without Hopcache.' };
}

/** A browser on the rival's page, which the rival's worker controls. */
export async function openRival(stage: Stage, server: Server): Promise<Page> {
  const page = await stage.open(server, '/rival.txt');
  await page.evaluate(async () => {
    await navigator.serviceWorker.register('/rival-worker.js');
    await navigator.serviceWorker.ready;
  });
  await page.reload();
  if (await page.evaluate(() => navigator.serviceWorker.controller && !window.hopcache))
    return page;
  throw new Error("The rival's worker does not have its page to itself.");
}
