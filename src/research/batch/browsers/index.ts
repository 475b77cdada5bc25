import type { Browser } from '@playwright/test';
import type { Measures } from '../../sim/index.ts';
import { launchOptions } from '../../../testing/launch.ts';
import { MachineError } from '../../../testing/room.ts';
import type { Run } from '../measure.ts';

/** What schemes allow for a hop. */
const MOST_LAG_MS = 100;

export interface BrowserRunOptions {
  signal: AbortSignal;
  onRun(): void;
  warn(message: string): void;
}

/** Playwright is the user's to install, so nothing imports it before it is needed. */
async function launch(): Promise<Browser> {
  const { chromium } = await import('@playwright/test').catch(() => {
    throw new MachineError(
      'Browsers are driven by Playwright. Run `npm install @playwright/test`.',
    );
  });
  const { args = [], ...options } = launchOptions();
  const ownSignals = { handleSIGINT: false, handleSIGTERM: false };
  // So that browsers link on a machine with no network at all.
  const loopback = '--allow-loopback-in-peer-connection';
  return chromium
    .launch({ ...options, ...ownSignals, args: [...args, loopback] })
    .catch((error: Error) => {
      throw new MachineError(
        `Chromium did not start: ${error.message.split('\n')[0]}. Put it on PATH, set ` +
          'HOPCACHE_CHROMIUM to its file, or run `npx playwright install chromium`.',
      );
    });
}

/** Plays the runs one after another. When it settles, no browser, server or file of it is left. */
export async function playAll(
  runs: Run[],
  { signal, onRun, warn }: BrowserRunOptions,
): Promise<Measures[]> {
  const measured: Measures[] = [];
  for (const { job, seed } of runs) {
    signal.throwIfAborted();
    const browser = await launch();
    const close = (): void => void browser.close();
    signal.addEventListener('abort', close);
    try {
      signal.throwIfAborted();
      const { play } = await import('./play.ts');
      const { measures, meetings, unlinked, lagMs, errors } = await play(
        browser,
        job,
        seed,
        signal,
      );
      const run = `${job.label}, seed ${seed}`;
      if (unlinked.length > 0)
        warn(`${run}: ${unlinked.length} of ${meetings} meetings made no link. ${unlinked[0]}`);
      if (lagMs > MOST_LAG_MS) {
        warn(
          `${run}: the browsers lagged by ${Math.round(lagMs)} ms, so searches timed out that need not have. Stop other work, or set fewer nodes.`,
        );
      }
      for (const error of new Set(errors)) warn(`${run}: ${error}`);
      measured.push(measures);
      onRun();
    } finally {
      signal.removeEventListener('abort', close);
      await browser.close();
    }
  }
  return measured;
}
