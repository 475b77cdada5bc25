import { accessSync, constants, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf } from '../../server/failure.ts';
import { FileError } from './read-text.ts';

function writing(path: string, work: () => void): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    work();
  } catch (error) {
    throw new FileError(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

/** So that a wrong path shows before the runs, not an hour later. Leaves an old file as it is. */
export function checkWritable(path: string): void {
  writing(path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error('it is a folder');
    accessSync(existing ? path : dirname(path), constants.W_OK);
  });
}

export function writeText(path: string, text: string): void {
  writing(path, () => writeFileSync(path, text));
}
