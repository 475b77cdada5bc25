import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { measure } from '../../content/record.ts';
import { inParallel } from '../files/long-work.ts';
import { makeWorkFolder } from '../files/work-folder.ts';
import { writeWhole } from '../files/write-whole.ts';
import type { Copy } from './copy.ts';

const FORMAT = 1;
const INDEX = 'index.json';

/** A live site's public copies on disk, by key, so that they outlast a restart. */
export class Shelf {
  readonly copies = new Map<string, Copy>();
  readonly #folder: string;
  #bytes = 0;

  constructor(folder: string) {
    this.#folder = folder;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** What is damaged is left out, and so fetched again. */
  async open(): Promise<void> {
    await makeWorkFolder(dirname(this.#folder));
    await mkdir(this.#folder, { recursive: true });
    const load = async (): Promise<void> => {
      const text = await readFile(join(this.#folder, INDEX), 'utf8');
      const { format, copies } = JSON.parse(text) as { format: number; copies: [string, Copy][] };
      await inParallel(format === FORMAT ? copies : [], async ([key, copy]) => {
        const found = await stat(this.placeOf(copy)).catch(() => undefined);
        if (found?.size === copy.size) this.#set(key, copy);
      });
    };
    await load().catch(() => undefined);
  }

  placeOf({ digest }: Copy): string {
    return join(this.#folder, digest);
  }

  /** Undefined if the disk no longer has those very bytes. */
  async read(copy: Copy): Promise<Buffer | undefined> {
    const bytes = await readFile(this.placeOf(copy)).catch(() => undefined);
    return bytes && String((await measure([bytes])).blocks) === String(copy.blocks)
      ? bytes
      : undefined;
  }

  async put(key: string, copy: Copy, bytes: Buffer): Promise<void> {
    if (!(await this.read(copy))) {
      await mkdir(this.#folder, { recursive: true });
      await writeFile(this.placeOf(copy), bytes);
    }
    this.#set(key, copy);
  }

  drop(key: string): boolean {
    this.#bytes -= this.copies.get(key)?.size ?? 0;
    return this.copies.delete(key);
  }

  async save(): Promise<void> {
    const text = JSON.stringify({ format: FORMAT, copies: [...this.copies] });
    await writeWhole(join(this.#folder, INDEX), text);
  }

  /** Deletes the bodies that no copy has. Call it while none is being put. */
  async sweep(): Promise<void> {
    const kept = new Set([INDEX, ...Array.from(this.copies.values(), ({ digest }) => digest)]);
    const names = (await readdir(this.#folder)).filter((name) => !kept.has(name));
    await inParallel(names, (name) => rm(join(this.#folder, name), { force: true }));
  }

  #set(key: string, copy: Copy): void {
    this.drop(key);
    this.copies.set(key, copy);
    this.#bytes += copy.size;
  }
}
