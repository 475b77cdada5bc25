import { randomUUID } from 'node:crypto';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { causeOf, type Warn } from './failure.ts';

export const numberPathOf = (keyPath: string): string => `${keyPath}.number`;

async function lastNumber(path: string): Promise<number> {
  const number = Number(await readFile(path, 'utf8').catch(() => '0'));
  return Number.isSafeInteger(number) ? number : 0;
}

/**
 * Terminals refuse a catalogue with a lower number than they hold. The clock keeps numbers rising
 * when a key moves to another machine; the file keeps them rising when the clock goes back.
 */
export async function nextCatalogueNumber(
  keyPath: string,
  previous: number,
  warn: Warn,
): Promise<number> {
  const path = numberPathOf(keyPath);
  const number = Math.max(previous + 1, (await lastNumber(path)) + 1, Date.now());
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    await writeFile(draft, `${number}\n`, { flush: true });
    await rename(draft, path).finally(() => rm(draft, { force: true }));
  } catch (error) {
    warn(
      `Cannot write ${path}: ${causeOf(error)}. Keep the clock right, or visitors will miss ` +
        'changes after a restart.',
    );
  }
  return number;
}
