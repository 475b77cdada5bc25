import { readFile } from 'node:fs/promises';
import { causeOf, type Warn } from '../failure.ts';
import { writeWhole } from '../files/write-whole.ts';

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
  try {
    await writeWhole(path, `${number}\n`);
  } catch (error) {
    warn(
      `Cannot write ${path}: ${causeOf(error)}. Keep the clock right, or visitors will miss ` +
        'changes after a restart.',
    );
  }
  return number;
}
