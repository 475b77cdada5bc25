import { setTimeout as delay } from 'node:timers/promises';
import { ScheduleError } from '../readers/reading.ts';
import { ScheduleSource } from '../source/index.ts';
import { scheduleIn } from './changes.ts';
import { GuideError } from './failure.ts';
import type { GuideWatch, WatchOptions } from './options.ts';
import { checkPlaces } from './places.ts';
import { writeFrom } from './write.ts';

const USUAL_MS = { url: 300_000, file: 2000 };
const EVERY_MS = [100, 24 * 3_600_000] as const;

export async function watch(options: WatchOptions): Promise<GuideWatch> {
  const source = new ScheduleSource(options.schedule);
  const { everyMs = USUAL_MS[source.isRemote ? 'url' : 'file'], onWarning = console.warn } =
    options;
  if (!(everyMs >= EVERY_MS[0] && everyMs <= EVERY_MS[1])) {
    throw Object.assign(
      new ScheduleError(
        'A schedule can be read again at most ten times a second, and at least once a day.',
      ),
      { isWrongCall: true },
    );
  }
  checkPlaces(options);
  const stop = new AbortController();
  const { signal } = stop;
  let written: Uint8Array | undefined;
  let complaint = '';

  async function look(): Promise<void> {
    const bytes = await source.read(signal);
    if (!written || Buffer.compare(bytes, written) !== 0) {
      const guide = await writeFrom(bytes, source.name, options);
      if (!written || guide.changed > 0) options.onGuide?.(guide);
      written = bytes;
    }
    complaint = '';
  }

  function complain(error: unknown): void {
    const { message } = error as Error;
    if (!signal.aborted && message !== complaint) onWarning(`${message} The last guide stays.`);
    complaint = message;
  }

  // A server that restarts with no uplink still has a guide to serve.
  await look().catch((error: unknown) => {
    const isPassing =
      (error instanceof ScheduleError && !error.isWrongCall) || error instanceof GuideError;
    if (!isPassing || !scheduleIn(options.out)) throw error;
    complain(error);
  });
  const following = (async (): Promise<void> => {
    while (await delay(everyMs, true, { signal }).catch(() => false)) await look().catch(complain);
  })();
  return { close: () => (stop.abort(), following) };
}
