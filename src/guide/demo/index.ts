import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../server/files/package-root.ts';
import { strings } from '../strings.ts';
import { writeGuide } from '../writer/index.ts';
import { dateIn, localZone, moveSchedule } from './dates.ts';

/** A timer set for midnight would be late after a laptop's sleep, so the date is polled. */
const DATE_CHECK_MS = 30_000;

/** The demo signs with a key of its own. */
const STRINGS = { 'enrol.commandLine': `${strings['enrol.commandLine']} --key .hopcache/demo.pem` };

export interface DemoOptions {
  /** The machine's own by default. */
  timeZone?: string;
  /** Where the browser builds are. The package's own by default. */
  assetsFolder?: string;
  /** As `GuideOptions.agent`. */
  agent?: Uint8Array | undefined;
  /** Told when the guide could not be moved to a new day. It is tried again. */
  onError?(error: unknown): void;
}

export interface Demo {
  /** The written guide, ready for `serve`. */
  folder: string;
  /** Stops following the date, and removes the folder. */
  close(): Promise<void>;
}

/** Writes the demo event's guide to a temporary folder, and keeps its middle day on today. */
export async function openDemo(options: DemoOptions = {}): Promise<Demo> {
  const { timeZone = localZone(), onError = console.warn, ...writing } = options;
  const source = join(packageRoot(), 'public');
  const original = await readFile(join(source, 'schedule.json'), 'utf8');
  const home = await mkdtemp(join(tmpdir(), 'hopcache-demo-'));
  const schedule = join(home, 'schedule.json');
  const out = join(home, 'guide');
  const remove = (): Promise<void> => rm(home, { recursive: true, force: true });
  let writtenFor: string | undefined;

  async function followDate(): Promise<void> {
    const today = dateIn(timeZone, new Date());
    if (today === writtenFor) return;
    await writeFile(schedule, moveSchedule(original, today, timeZone));
    await writeGuide({ schedule, out, folder: source, timeZone, strings: STRINGS, ...writing });
    writtenFor = today;
  }

  try {
    await followDate();
  } catch (error) {
    await remove();
    throw error;
  }
  let work = Promise.resolve();
  const timer = setInterval(() => {
    work = work.then(followDate).catch(onError);
  }, DATE_CHECK_MS);
  return {
    folder: out,
    async close() {
      clearInterval(timer);
      await work;
      await remove();
    },
  };
}
