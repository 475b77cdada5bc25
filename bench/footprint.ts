import { readdirSync, readFileSync } from 'node:fs';
import type { Frame } from 'puppeteer-core';

const SAMPLE_MS = 200;

/** A process may end between being listed and being read. */
function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

function family(pid: string): string[] {
  const threads = orElse(() => readdirSync(`/proc/${pid}/task`), []);
  const children = threads.flatMap(
    (thread) =>
      orElse(() => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8'), '').match(
        /\d+/g,
      ) ?? [],
  );
  return [pid, ...children.flatMap(family)];
}

/** Resident memory that no file backs, which is what the system cannot take back. */
function residentBytes(pid: string): number {
  const status = orElse(() => readFileSync(`/proc/${pid}/status`, 'utf8'), '');
  const sizes = [...status.matchAll(/^Rss(?:Anon|Shmem):\s*(\d+) kB/gm)];
  return sizes.reduce((sum, [, kibibytes]) => sum + 1024 * Number(kibibytes), 0);
}

/**
 * Each browser's greatest memory during `work`, in MB, summed over all of its processes: page,
 * worker, network and storage. Linux only.
 */
export async function peakMemory(frames: Frame[], work: () => Promise<void>): Promise<number[]> {
  const families = frames.map((frame) => family(String(frame.page().browser().process()?.pid)));
  let peaks = frames.map(() => 0);
  const sample = (): void => {
    const sums = families.map((pids) => pids.reduce((sum, pid) => sum + residentBytes(pid), 0));
    peaks = sums.map((bytes, at) => Math.max(peaks[at] ?? 0, bytes / 1e6));
  };
  sample();
  if (peaks.includes(0)) throw new Error("Measuring a browser's memory needs Linux's /proc.");
  const timer = setInterval(sample, SAMPLE_MS);
  await work().finally(() => clearInterval(timer));
  return peaks;
}

/** The processor time of all of a browser's processes so far, to 10 ms each. Linux only. */
export function browserProcessorMs(frame: Frame): number {
  return family(String(frame.page().browser().process()?.pid)).reduce((sum, pid) => {
    const stat = orElse(() => readFileSync(`/proc/${pid}/stat`, 'utf8'), '');
    const [user = 0, system = 0] = stat.replace(/.*\) /s, '').split(' ').slice(11, 13).map(Number);
    return sum + 10 * (user + system);
  }, 0);
}
