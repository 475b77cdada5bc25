import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import type { HashedFile } from './hash-file.ts';
import { digestOf } from '../http/representation.ts';
import { makeWorkFolder } from '../files/work-folder.ts';
import { writeWhole } from '../files/write-whole.ts';

const FORMAT = 1;

const strings = v.array(v.string());
const bytes = v.pipe(
  v.object({ data: v.array(v.number()) }),
  v.transform(({ data }) => Buffer.from(data)),
);
const hashedFile = v.object({
  source: v.object({
    location: v.string(),
    stamp: v.string(),
    insertion: v.optional(v.object({ offset: v.number(), bytes })),
  }),
  headers: v.record(v.string(), v.string()),
  size: v.number(),
  blocks: strings,
  foreign: v.optional(strings),
});
const stored = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ terms: v.string(), files: v.array(v.tuple([v.string(), hashedFile])) }),
);

/** A folder's hashes, kept between runs. To lose them costs only time, so nothing here fails. */
export class HashMemory {
  readonly #workFolder: string;
  readonly #path: string;
  readonly #terms: string;

  /** `terms` is all else that the hashes depend on. Under other terms they are not used. */
  constructor(workFolder: string, folder: string, terms: unknown) {
    this.#workFolder = workFolder;
    this.#path = join(workFolder, `hashes-${digestOf(Buffer.from(resolve(folder)))}.json`);
    this.#terms = digestOf(Buffer.from(JSON.stringify([FORMAT, terms])));
  }

  async read(): Promise<Map<string, HashedFile>> {
    const { success, output } = v.safeParse(
      stored,
      await readFile(this.#path, 'utf8').catch(() => ''),
    );
    return new Map(success && output.terms === this.#terms ? output.files : []);
  }

  async write(files: ReadonlyMap<string, HashedFile>): Promise<void> {
    const text = JSON.stringify({ terms: this.#terms, files: [...files] });
    await makeWorkFolder(this.#workFolder)
      .then(() => writeWhole(this.#path, text))
      .catch(() => undefined);
  }
}
