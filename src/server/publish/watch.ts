import { watch, type FSWatcher } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { causeOf, codeOf, type Warn } from '../failure.ts';
import { isWalked } from '../files/walk.ts';

/** A build writes many files; waiting for a lull makes them one release. */
const QUIET_MS = 100;
/** A folder that is never quiet is still signed this often. */
const MAX_WAIT_MS = 2000;
/** The least time between scans that no event asked for. */
const SWEEP_MS = 1000;
/** In a large folder, such scans take no more than this share of the time. */
const SWEEP_SHARE = 0.02;

export interface FolderWatch {
  /** Scans at once if a change is waiting for its lull. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** One for each folder, which hears of every change to its files. Libraries also stat each file. */
async function watchersOf(root: string, onEvent: () => void, warn: Warn): Promise<FSWatcher[]> {
  const watchers: FSWatcher[] = [];
  const folders = [''];
  for (const folder of folders) {
    const path = join(root, folder);
    const isServed = (name: string): boolean => isWalked(join(folder, name), join(path, name));
    try {
      const watcher = watch(path, (_event, name) => void (isServed(name ?? '') && onEvent()));
      watchers.push(watcher.on('error', onEvent));
      for (const entry of await readdir(path, { withFileTypes: true }))
        if (entry.isDirectory() && isServed(entry.name)) folders.push(join(folder, entry.name));
    } catch (error) {
      // The scan tells of a folder that is gone or shut.
      if (['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM'].includes(codeOf(error) ?? '')) continue;
      warn(`Cannot watch all of ${root}: ${causeOf(error)}. Changes will be noticed later.`);
      break;
    }
  }
  return watchers;
}

/**
 * Calls `scan`, which says whether anything changed, soon after files change. It also sweeps now
 * and then, since events follow a folder that a build tool moves away, and some mounts send none.
 */
export function watchFolder(folder: string, scan: () => Promise<boolean>, warn: Warn): FolderWatch {
  let watchers = watchersOf(folder, onEvent, warn);
  let timer = setTimeout(() => void run(), SWEEP_MS);
  let firstEventMs: number | undefined;
  let closed = false;

  /** Folders come and go, so each change makes every watcher anew. */
  async function listenAgain(): Promise<void> {
    await (watchers = watchers.then(async (old) => {
      const next = closed ? [] : await watchersOf(folder, onEvent, warn);
      for (const watcher of old) watcher.close();
      return next;
    }));
  }

  function runIn(delayMs: number): void {
    clearTimeout(timer);
    if (!closed) timer = setTimeout(() => void run(), delayMs);
  }

  function onEvent(): void {
    firstEventMs ??= performance.now();
    runIn(Math.max(0, Math.min(QUIET_MS, firstEventMs + MAX_WAIT_MS - performance.now())));
  }

  async function run(): Promise<void> {
    const isSweep = firstEventMs === undefined;
    const startMs = performance.now();
    firstEventMs = undefined;
    clearTimeout(timer);
    if (!isSweep) await listenAgain();
    const changed = await scan();
    if (closed || firstEventMs !== undefined) return;
    // No event told of this change, so the watchers have lost their hold.
    if (isSweep && changed) void listenAgain();
    // A scan that hashed says nothing of what a sweep costs.
    const costMs = changed ? 0 : performance.now() - startMs;
    runIn(Math.max(SWEEP_MS, costMs / SWEEP_SHARE));
  }

  return {
    async flush() {
      if (firstEventMs !== undefined) await run();
    },
    async close() {
      closed = true;
      clearTimeout(timer);
      await listenAgain();
    },
  };
}
