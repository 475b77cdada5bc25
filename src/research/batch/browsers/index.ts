import type { Browser } from '@playwright/test';
import { streamsOf } from '../../sim/chance.ts';
import type { Measures } from '../../sim/index.ts';
import { visitsOf } from '../../sim/phones/attendance.ts';
import type { SimSettings } from '../../sim/settings.ts';
import { launchOptions } from '../../../testing/launch.ts';
import { MachineError } from '../../../testing/room.ts';
import type { Run } from '../measure.ts';
import { LAUNCH } from './launch.ts';

/** What schemes allow for a hop. */
const MOST_LAG_MS = 100;
/** A reload takes about a second on a machine with nothing else to do. */
const MOST_LATE_MS = 2000;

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
  return chromium
    .launch({ ...options, ...LAUNCH, args: [...args, ...LAUNCH.args] })
    .catch((error: Error) => {
      throw new MachineError(
        `Chromium did not start: ${error.message.split('\n')[0]}. Put it on PATH, set ` +
          'HOPCACHE_CHROMIUM to its file, or run `npx playwright install chromium`.',
      );
    });
}

/** At a venue, each newcomer needs one more. */
export function browsersFor({ job, seed }: Run): number {
  const settings = job.settings as SimSettings;
  return visitsOf(settings, streamsOf(seed)).length + settings.gateways;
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
      const play = job.settings.linkByRange
        ? (await import('./play.ts')).play
        : (await import('./pockets.ts')).playPockets;
      const played = await play(browser, job, seed, signal);
      const { measures, meetings, unlinked, lagMs, lateMs = 0, errors } = played;
      const run = `${job.label}, seed ${seed}`;
      if (unlinked.length > 0)
        warn(`${run}: ${unlinked.length} of ${meetings} meetings made no link. ${unlinked[0]}`);
      if (lagMs > MOST_LAG_MS) {
        warn(
          `${run}: the browsers lagged by ${Math.round(lagMs)} ms, so searches timed out that need not have. Stop other work, or set fewer nodes.`,
        );
      }
      if (lateMs > MOST_LATE_MS) {
        warn(
          `${run}: a tenth of the locks, unlocks and reloads were over ${Math.round(lateMs)} ms late. Stop other work, or set fewer nodes.`,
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
