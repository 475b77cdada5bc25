import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Run } from '../src/research/batch/pool.ts';
import { writeText } from '../src/research/batch/write-text.ts';
import type { Measures } from '../src/research/sim/index.ts';

/** Leaves out the labels, so that two figures that need the same run name it alike. */
export function keyOf({ job, seed }: Run): string {
  const settings = Object.entries(job.settings).sort(([a], [b]) => (a < b ? -1 : 1));
  const hash = createHash('sha256').update(JSON.stringify(settings)).digest('hex');
  return `${job.scheme}-${hash.slice(0, 16)}-${seed}`;
}

/** One file a run, written as the run ends, so that an interruption loses nothing. */
export class SavedRuns {
  readonly #folder: string;
  readonly #keyOf: (run: Run) => string;

  constructor(folder: string, key = keyOf) {
    this.#folder = folder;
    this.#keyOf = key;
  }

  has(run: Run): boolean {
    return existsSync(this.#pathOf(run));
  }

  read(run: Run): Measures {
    return (JSON.parse(readFileSync(this.#pathOf(run), 'utf8')) as { measures: Measures }).measures;
  }

  write(run: Run, measures: Measures): void {
    const path = this.#pathOf(run);
    const draft = `${path}.${process.pid}`;
    writeText(draft, JSON.stringify({ ...run, measures }));
    renameSync(draft, path);
  }

  #pathOf(run: Run): string {
    return join(this.#folder, `${this.#keyOf(run)}.json`);
  }
}
