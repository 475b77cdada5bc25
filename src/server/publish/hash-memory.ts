import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import type { HashedFile } from './hash-file.ts';
import { digestOf } from '../http/representation.ts';
import { makeWorkFolder } from '../files/work-folder.ts';
import { writeWhole } from '../files/write-whole.ts';

const FORMAT = 1;
const FILES_IN_A_PIECE = 256;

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

/** In pieces, since the whole would take more memory than the hashes do. */
function* textOf(terms: string, files: [string, HashedFile][]): Generator<string> {
  yield `{"terms":${JSON.stringify(terms)},"files":[`;
  for (let at = 0; at < files.length; at += FILES_IN_A_PIECE)
    yield (at > 0 ? ',' : '') + JSON.stringify(files.slice(at, at + FILES_IN_A_PIECE)).slice(1, -1);
  yield ']}';
}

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
    await makeWorkFolder(this.#workFolder)
      .then(() => writeWhole(this.#path, textOf(this.#terms, [...files])))
      .catch(() => undefined);
  }
}
