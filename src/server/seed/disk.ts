import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import type { Entry } from '../../core/document.ts';
import type { Store, StoreDraft } from '../../peer/transfer/holdings.ts';
import { WrongBytes } from '../../content/blocks.ts';
import type { Bytes } from '../../content/bytes.ts';
import { BLOCK_BYTES, isBlockOf, type DocumentRecord } from '../../content/record.ts';
import { inParallel } from '../files/long-work.ts';
import { readBlock } from '../files/source-file.ts';
import { writeWhole } from '../files/write-whole.ts';

export interface Row {
  record: DocumentRecord;
  entry: Entry;
}

const nameOf = (path: string, version: string): string =>
  createHash('sha256').update(`${version} ${path}`).digest('hex').slice(0, 32);

/** A seed's documents: for each, a file of its bytes, and one of its record that is written last. */
export class Disk implements Store {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** What is there whole. What a crash has left half done is deleted. */
  async rows(): Promise<Row[]> {
    await fs.mkdir(this.#folder, { recursive: true });
    const rows: Row[] = [];
    const strays = new Set(await fs.readdir(this.#folder));
    await inParallel(
      [...strays].filter((name) => name.endsWith('.json')),
      async (name) => {
        const row = await this.#readRow(name).catch(() => undefined);
        if (!row) return;
        rows.push(row);
        for (const whole of [name, name.replace('.json', '')]) strays.delete(whole);
      },
    );
    await inParallel(strays, (name) => fs.rm(join(this.#folder, name), { force: true }));
    return rows;
  }

  /** Checks each block again, as disks fail too. */
  async *blocks(record: DocumentRecord, first = 0): AsyncGenerator<Bytes> {
    const location = this.#locationOf(record);
    for (let index = first; index < record.blocks.length; index++) {
      // Opened for each block, since a reader may stop without saying so.
      const file = await fs.open(location).catch(() => fs.open(`${location}.part`));
      const block = await readBlock(file, index, record.size, undefined).finally(() =>
        file.close(),
      );
      if (!(await isBlockOf(record, index, block))) throw new WrongBytes(record, index);
      yield block;
    }
  }

  draft(record: DocumentRecord): StoreDraft {
    return this.#draftAt(record, `${this.#locationOf(record)}.part`);
  }

  async write(record: DocumentRecord, entry: Entry, blocks: AsyncIterable<Bytes>): Promise<void> {
    // A download from the origin and one from a neighbour may be under way together.
    const draft = this.#draftAt(record, `${this.#locationOf(record)}.${randomUUID()}.part`);
    try {
      let index = 0;
      for await (const block of blocks) await draft.write(new Map([[index++, block]]));
      await draft.commit(entry);
    } catch (error) {
      await draft.abandon();
      throw error;
    }
  }

  /** Use decides nothing on a seed, and the catalogue's own age says when a copy was last vouched for. */
  amend(): Promise<unknown> {
    return Promise.resolve();
  }

  saveRow({ record, entry }: Row): Promise<void> {
    return writeWhole(`${this.#locationOf(record)}.json`, JSON.stringify({ record, entry }));
  }

  async remove(path: string, version: string): Promise<void> {
    const location = this.#locationOf({ path, version });
    for (const each of [`${location}.json`, location]) await fs.rm(each, { force: true });
  }

  promptly<T>(awaited: Promise<T>): Promise<T> {
    return awaited;
  }

  #locationOf({ path, version }: Pick<DocumentRecord, 'path' | 'version'>): string {
    return join(this.#folder, nameOf(path, version));
  }

  async #readRow(name: string): Promise<Row | undefined> {
    const row = JSON.parse(await fs.readFile(join(this.#folder, name), 'utf8')) as Row;
    const { size } = await fs.stat(this.#locationOf(row.record));
    return size === row.record.size && row.entry.version === row.record.version ? row : undefined;
  }

  #draftAt(record: DocumentRecord, part: string): StoreDraft {
    const { O_CREAT, O_WRONLY } = fs.constants;
    const withFile = async (work: (file: fs.FileHandle) => Promise<unknown>): Promise<void> => {
      const file = await fs.open(part, O_CREAT | O_WRONLY, 0o644);
      await work(file).finally(() => file.close());
    };
    const abandon = (): Promise<void> => fs.rm(part, { force: true }).catch(() => undefined);
    return {
      written: () => Promise.resolve([]),
      write: (blocks) =>
        withFile(async (file) => {
          for (const [index, block] of blocks)
            await file.write(block, 0, block.length, index * BLOCK_BYTES);
        }),
      commit: async (entry) => {
        await withFile((file) => file.datasync());
        await fs.rename(part, this.#locationOf(record));
        await this.saveRow({ record, entry });
      },
      abandon,
      leave: () => void abandon(),
    };
  }
}
