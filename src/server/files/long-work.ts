import type { Progress } from '../config/options.ts';

/** More hides the wait for each read and digest; fewer holds less memory and fewer files open. */
const AT_ONCE = 16;

/** After a failure nothing more is begun, and it rejects once what was begun has ended. */
export async function inParallel<Item>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<unknown>,
  atOnce = AT_ONCE,
): Promise<void> {
  const waiting = [...items].values();
  const failures: unknown[] = [];
  const workers = Array.from({ length: atOnce }, async () => {
    for (const item of waiting) {
      if (failures.length > 0) return;
      await work(item).catch((error: unknown) => failures.push(error));
    }
  });
  await Promise.all(workers);
  if (failures.length > 0) throw failures[0];
}

export interface Meter {
  addBytes(count: number): void;
  addFile(): void;
}

/** Counts the work on files of these sizes. With none, it reports nothing. */
export function meter(
  step: Progress['step'],
  sizes: number[],
  report: ((progress: Progress) => void) | undefined,
): Meter {
  const totals = {
    totalFiles: sizes.length,
    totalBytes: sizes.reduce((sum, size) => sum + size, 0),
  };
  let [files, bytes] = [0, 0];
  const add = (moreFiles: number, moreBytes: number): void => {
    files += moreFiles;
    bytes = Math.min(totals.totalBytes, bytes + moreBytes);
    report?.({ step, files, bytes, ...totals });
  };
  if (sizes.length > 0) add(0, 0);
  return { addBytes: (count) => add(0, count), addFile: () => add(1, 0) };
}
