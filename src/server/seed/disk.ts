import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import { constants } from 'node:os';
import { join } from 'node:path';
import type { Entry } from '../../core/document.ts';
import { BackOff } from '../../core/limits/back-off.ts';
import type { Store, StoreDraft } from '../../peer/transfer/holdings.ts';
import { WrongBytes } from '../../content/blocks.ts';
import type { Bytes } from '../../content/bytes.ts';
import { BLOCK_BYTES, isBlockOf, type DocumentRecord } from '../../content/record.ts';
import { codeOf } from '../failure.ts';
import { inParallel } from '../files/long-work.ts';
import { readBlock } from '../files/source-file.ts';
import { writeWhole } from '../files/write-whole.ts';

export interface Row {
  record: DocumentRecord;
  entry: Entry;
}

/** Left free for the catalogue and the bulletins, which a restart needs more than one more document. */
const RESERVE_BYTES = 2 ** 20;
/** After a write has failed, as one does under a quota that the free space does not show. It doubles. */
const PAUSE_MS = { first: 30_000, longest: 3_600_000 };

export const isDiskFull = (error: unknown): boolean =>
  ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(codeOf(error) ?? '') ||
  // Node has no name for EDQUOT before version 22.
  (error as NodeJS.ErrnoException | undefined)?.errno === -constants.errno.EDQUOT;

export function unlessDiskFull(error: unknown): void {
  if (!isDiskFull(error)) throw error;
}

const nameOf = (path: string, version: string): string =>
  createHash('sha256').update(`${version} ${path}`).digest('hex').slice(0, 32);

/** A seed's documents: for each, a file of its bytes, and one of its record that is written last. */
export class Disk implements Store {
  readonly #folder: string;
  readonly #makeFolder: () => Promise<void>;
  readonly #pauses = new BackOff(PAUSE_MS.first, PAUSE_MS.longest);

  constructor(folder: string, makeFolder: () => Promise<void>) {
    this.#folder = folder;
    this.#makeFolder = makeFolder;
  }

  /** Whether it is worth fetching. Never rejects. */
  async hasRoomFor({ size }: DocumentRecord): Promise<boolean> {
    if (!this.#pauses.mayTry(this.#folder, performance.now())) return false;
    try {
      await this.#makeFolder();
      const { bavail, blocks, bsize } = await fs.statfs(this.#folder);
      // Some network file systems report no size at all.
      return blocks === 0 || bavail * bsize >= size + RESERVE_BYTES;
    } catch (error) {
      return !isDiskFull(error);
    }
  }

  /** What is there whole. What a crash has left half done is deleted. */
  async rows(): Promise<Row[]> {
    const rows: Row[] = [];
    const strays = new Set(existsSync(this.#folder) ? await fs.readdir(this.#folder) : []);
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
    const noteFailure = (error: unknown): never => {
      const now = performance.now();
      // Writes that fail together count once.
      if (isDiskFull(error) && this.#pauses.mayTry(this.#folder, now))
        this.#pauses.failed(this.#folder, now);
      throw error;
    };
    const withFile = async (work: (file: fs.FileHandle) => Promise<unknown>): Promise<void> => {
      const file = await fs.open(part, O_CREAT | O_WRONLY, 0o644).catch(noteFailure);
      await work(file)
        .finally(() => file.close())
        .catch(noteFailure);
    };
    const abandon = (): Promise<void> => fs.rm(part, { force: true }).catch(() => undefined);
    return {
      written: () => Promise.resolve([]),
      write: (blocks) =>
        withFile(async (file) => {
          for (const [index, block] of blocks) {
            // A disk that is filling up takes a part, and fails only at the next write.
            for (let done = 0; done < block.length;) {
              const at = index * BLOCK_BYTES + done;
              done += (await file.write(block, done, block.length - done, at)).bytesWritten;
            }
          }
        }),
      commit: async (entry) => {
        await withFile((file) => file.datasync());
        await fs.rename(part, this.#locationOf(record));
        await this.saveRow({ record, entry }).catch(noteFailure);
      },
      abandon,
      leave: () => void abandon(),
    };
  }
}
