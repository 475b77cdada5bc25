import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'puppeteer-core';
import type * as Server from '../src/server.ts';
import { cliPath } from '../src/testing/server.ts';
import type { Quantity } from './part.ts';
import { scheduleXml, SESSIONS } from './schedules.ts';
import { DEFINE_NAME, type Site, type Stage } from './stage.ts';
import { median } from './statistics.ts';
import { waitUntilStored } from './visitor.ts';

export const SLOWDOWN = 4;
const PHONE = { width: 360, height: 740, isMobile: true, hasTouch: true };

declare global {
  interface Window {
    /** Resolves to the time just after the first frame that holds such an element. */
    painted(selector: string): Promise<number>;
  }
}

export interface ServedGuide extends Site {
  /** The app's files, with no leading slash. */
  app: string[];
}

/** Runs the built `writeGuide`, and throws if it loses a session. */
export async function importSchedule(schedule: string, out: string, times = 1): Promise<void> {
  const built = new URL('server.js', pathToFileURL(cliPath()));
  const { writeGuide } = (await import(built.href)) as typeof Server;
  const { length } = (await writeGuide({ schedule, out })).schedule.sessions;
  if (length !== SESSIONS * times)
    throw new Error(`${length} sessions were read from ${schedule}.`);
}

export const scheduleFile = async (stage: Stage, times = 1): Promise<string> =>
  join(await stage.folderOf({ 'schedule.xml': scheduleXml(times) }), 'schedule.xml');

export async function serveGuide(stage: Stage): Promise<ServedGuide> {
  const out = await stage.folderOf();
  await importSchedule(await scheduleFile(stage), out);
  const app = (await readdir(join(out, 'app'))).map((name) => `app/${name}`);
  return { ...(await stage.serve(out)), app };
}

/** A first visit, which ends when the guide has fetched, unasked, what it needs offline. */
export async function visitGuide(stage: Stage, guide: ServedGuide): Promise<Page> {
  const page = await stage.open(guide, '/');
  await page.evaluate(() => window.hopcache.ready);
  const needed = ['schedule.json', 'details.json', 'theme.css', ...guide.app];
  await waitUntilStored(
    page.mainFrame(),
    needed.map((path) => `/${path}`),
  );
  return page;
}

/** Runs in the page. */
function watchPaint(): void {
  window.painted = (selector) =>
    new Promise((resolve) => {
      const look = (): void => {
        if (!document.querySelector(selector)) return void requestAnimationFrame(look);
        // A task that a frame's callback posts runs after that frame's layout and paint.
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now());
        port2.postMessage(null);
      };
      requestAnimationFrame(look);
    });
}

/** A blank tab of a slow phone, in a browser with no service worker running and no HTTP cache. */
async function slowTab(browser: Browser): Promise<Page> {
  const page = await browser.newPage();
  const session = await page.createCDPSession();
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await session.send('Network.clearBrowserCache');
  await session.detach();
  await page.setViewport(PHONE);
  await page.evaluateOnNewDocument(DEFINE_NAME);
  await page.evaluateOnNewDocument(watchPaint);
  await page.emulateCPUThrottling(SLOWDOWN);
  return page;
}

/** Visits the guide once and kills its server. Then `work` gets a new slow tab for each round. */
export async function offlineRounds<T>(
  stage: Stage,
  rounds: number,
  work: (page: Page, url: URL) => Promise<T>,
): Promise<T[]> {
  const guide = await serveGuide(stage);
  const first = await visitGuide(stage, guide);
  await guide.kill();
  await first.close();
  const results = [];
  for (let round = 0; round < rounds; round++) {
    const page = await slowTab(first.browser());
    results.push(await work(page, guide.url));
    await page.close();
  }
  return results;
}

export const medianMs = (name: string, samples: number[]): Quantity => ({
  name,
  value: median(samples),
  unit: 'ms',
});
