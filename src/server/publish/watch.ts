import type { Stats } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { relative } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { causeOf, type Warn } from '../failure.ts';
import { holdsDependencies, isHidden } from '../files/walk.ts';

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

/**
 * Calls `scan`, which says whether anything changed, soon after files change. It also sweeps now
 * and then, since events follow a folder that a build tool moves away, and some mounts send none.
 */
export function watchFolder(folder: string, scan: () => Promise<boolean>, warn: Warn): FolderWatch {
  let watcher = listen();
  let timer = setTimeout(() => void run(), SWEEP_MS);
  let firstEventMs: number | undefined;
  let closed = false;

  async function listen(): Promise<FSWatcher> {
    const root = await realpath(folder).catch(() => folder);
    // A watcher for each file would take 5 kB, and its folder's hears of every change to it.
    const ignored = (path: string, stats?: Stats): boolean =>
      stats?.isFile() || isHidden(relative(root, path)) || holdsDependencies(path);
    const options = { ignored, ignoreInitial: true, followSymlinks: false, atomic: false };
    return watch(root, { ...options, ignorePermissionErrors: true })
      .on('all', onEvent)
      .on('raw', (_event, name) => void (isHidden(name ?? '') || onEvent()))
      .on('error', (error) => {
        warn(`Cannot watch all of ${folder}: ${causeOf(error)}. Changes will be noticed later.`);
      });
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
    const changed = await scan();
    if (closed || firstEventMs !== undefined) return;
    // No event told of this change, so the watcher has lost its hold.
    if (isSweep && changed) watcher = watcher.then((deaf) => deaf.close()).then(listen);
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
      await (await watcher).close();
    },
  };
}
