import { fileURLToPath } from 'node:url';
import type { Frame } from 'puppeteer-core';
import { build, type Rolldown } from 'vite';
import type { Files } from '../src/testing/files.ts';
import type { Host, Stage } from './stage.ts';

/** Plain text, because the server adds Hopcache's script to HTML. */
export const PLAIN_PAGE: Files = { 'rival.txt': 'A page without Hopcache.' };

/** One file, built for production as Hopcache's are. `source` is relative to this folder. */
async function bundle(source: string, format: 'iife' | 'es'): Promise<string> {
  const input = fileURLToPath(new URL(source, import.meta.url));
  const built = (await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: { write: false, target: 'es2022', rolldownOptions: { input, output: { format } } },
  })) as Rolldown.RolldownOutput;
  return built.output[0].code;
}

/** What a site needs to host a rival that has a worker. */
export async function rivalFiles(worker: string): Promise<Files> {
  return { ...PLAIN_PAGE, 'rival-worker.js': await bundle(`rivals/${worker}.js`, 'iife') };
}

/** A browser with no worker at all. */
export async function openPlain(stage: Stage, host: Host): Promise<Frame> {
  return (await stage.open(host, '/rival.txt')).mainFrame();
}

/** A browser on the rival's page, which the rival's worker controls. */
export async function openRival(stage: Stage, host: Host): Promise<Frame> {
  const frame = await openPlain(stage, host);
  await frame.evaluate(async () => {
    await navigator.serviceWorker.register('/rival-worker.js');
    await navigator.serviceWorker.ready;
  });
  await frame.page().reload();
  const isAlone = await frame.evaluate(
    () => navigator.serviceWorker.controller && !window.hopcache,
  );
  if (!isAlone) throw new Error("The rival's worker does not have its page to itself.");
  return frame;
}

/** In the pages that `linkPeers` sets up. */
declare const peer: {
  hold(paths: string[]): Promise<unknown>;
  /** Makes an offer, or answers one. */
  describe(offer?: unknown): Promise<unknown>;
  /** `held` is what the holder's `hold` gave. */
  join(answer: unknown, held: unknown): Promise<void>;
};

/** Runs a rival's page script in two browsers and links them. The first holds `paths`. */
export async function linkPeers(
  [holder, asker]: readonly [Frame, Frame],
  script: string,
  paths: string[],
): Promise<Frame> {
  const content = await bundle(script, 'es');
  for (const frame of [holder, asker]) {
    await frame.addScriptTag({ content, type: 'module' });
    await frame.waitForFunction(() => 'peer' in window, { polling: 20 });
  }
  const held = await holder.evaluate((all) => peer.hold(all), paths);
  const offer = await asker.evaluate(() => peer.describe());
  const answer = await holder.evaluate((given) => peer.describe(given), offer);
  await asker.evaluate((given, what) => peer.join(given, what), answer, held);
  return asker;
}

/** Two new browsers with no worker, linked by a rival's page script. Returns the one that asks. */
export async function openPeers(
  stage: Stage,
  host: Host,
  script: string,
  paths: string[],
): Promise<Frame> {
  return linkPeers([await openPlain(stage, host), await openPlain(stage, host)], script, paths);
}
