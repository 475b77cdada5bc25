import { streamsOf } from '../../sim/chance.ts';
import type { Measures } from '../../sim/index.ts';
import { visitsOf } from '../../sim/phones/attendance.ts';
import type { SimSettings } from '../../sim/settings.ts';
import { launchChromium } from '../../../testing/chromium.ts';
import type { Run } from '../measure.ts';

/** What schemes allow for a hop. */
const MOST_LAG_MS = 100;
/** A reload takes about a second on a machine with nothing else to do. */
const MOST_LATE_MS = 2000;

export interface BrowserRunOptions {
  signal: AbortSignal;
  onRun(): void;
  warn(message: string): void;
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
    const browser = await launchChromium();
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
