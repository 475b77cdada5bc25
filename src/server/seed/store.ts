import fs from 'node:fs/promises';
import { uptime } from 'node:os';
import { join, resolve } from 'node:path';
import { causeOf, GatewayError, type Warn } from '../failure.ts';
import { isRunning } from '../files/processes.ts';
import { writeWhole } from '../files/write-whole.ts';
import { Disk, isDiskFull } from './disk.ts';

export const SEED_STORE_FORMAT = 1;
const MARK = 'hopcache-seed.json';
const POSTER = 'poster.html';
/** It holds a private key. */
const SECRET = 'identity.json';

type Name = 'site' | 'catalogue' | 'vouched' | 'retired' | 'bulletins' | 'identity';

/** A seed's folder: the documents, and a few small files that let it start with no origin. */
export class SeedStore {
  readonly disk: Disk;
  readonly #folder: string;
  readonly #url: string;
  readonly #names: string[];
  readonly #warn: Warn;
  /** By the file's name. */
  readonly #unsaved = new Map<string, string>();
  #isClaimed = false;
  #saving = Promise.resolve();

  static async open(folder: string, url: string, warn: Warn): Promise<SeedStore> {
    const refuse = (cause: string): GatewayError =>
      new GatewayError('seed', `${cause}. Give --store another folder.`);
    const names: string[] = await fs
      .mkdir(folder, { recursive: true })
      .then(() => fs.readdir(folder))
      .catch((error: unknown) =>
        isDiskFull(error) ? [] : Promise.reject(refuse(`Cannot use ${folder}: ${causeOf(error)}`)),
      );
    const mark = names.includes(MARK)
      ? await readJson<{ format: number; pid?: number }>(join(folder, MARK))
      : undefined;
    if (!names.includes(MARK) && names.some((name) => !/^(\.|lost\+found$)/.test(name))) {
      throw refuse(`${folder} has files that a seed did not write`);
    }
    if (names.includes(MARK) && mark?.format !== SEED_STORE_FORMAT) {
      throw refuse(`${join(folder, MARK)} is damaged, or from a newer Hopcache`);
    }
    if (
      mark?.pid &&
      mark.pid !== process.pid &&
      isRunning(mark.pid) &&
      (await isSinceBoot(join(folder, MARK)))
    ) {
      throw refuse(`Another seed, process ${mark.pid}, is using ${folder}`);
    }
    const store = new SeedStore(folder, url, names, warn);
    await store.#claim().catch((error: unknown) => {
      if (!isDiskFull(error)) throw refuse(`Cannot write to ${folder}: ${causeOf(error)}`);
      store.#warnOf(error);
    });
    return store;
  }

  private constructor(folder: string, url: string, names: string[], warn: Warn) {
    this.#folder = folder;
    this.#url = url;
    this.#names = names;
    this.#warn = warn;
    this.disk = new Disk(join(folder, 'documents'), () => this.#claim());
  }

  /** Whether it was there at the start, readable or not. */
  has(name: Name): boolean {
    return this.#names.includes(`${name}.json`);
  }

  read<Content>(name: Name): Promise<Content | undefined> {
    return readJson(join(this.#folder, `${name}.json`));
  }

  /** In order. Never rejects: what cannot be saved holds in memory, and is tried again with the next. */
  save(name: Name, content: unknown): Promise<void> {
    return this.#write(`${name}.json`, JSON.stringify(content));
  }

  /** Resolves to its path, if it could be written. */
  async savePoster(html: string): Promise<string | undefined> {
    await this.#write(POSTER, html);
    return this.#unsaved.has(POSTER) ? undefined : resolve(this.#folder, POSTER);
  }

  settled(): Promise<void> {
    return this.#saving;
  }

  #write(file: string, content: string): Promise<void> {
    const write = async (): Promise<void> => {
      this.#unsaved.set(file, content);
      await this.#claim();
      for (const [name, text] of this.#unsaved) {
        await writeWhole(join(this.#folder, name), text, name === SECRET ? 0o600 : undefined);
        this.#unsaved.delete(name);
      }
    };
    return (this.#saving = this.#saving.then(write).catch((error: unknown) => this.#warnOf(error)));
  }

  /** Nothing is written before the mark, or the next start would take the folder for someone else's. */
  async #claim(): Promise<void> {
    if (this.#isClaimed) return;
    const mark = { format: SEED_STORE_FORMAT, url: this.#url, pid: process.pid };
    await fs.mkdir(this.#folder, { recursive: true });
    await writeWhole(join(this.#folder, MARK), JSON.stringify(mark));
    await fs.mkdir(join(this.#folder, 'documents'), { recursive: true });
    this.#isClaimed = true;
  }

  #warnOf(error: unknown): void {
    this.#warn(`Cannot write to ${this.#folder}: ${causeOf(error)}.`);
  }
}

const readJson = <Content>(path: string): Promise<Content | undefined> =>
  fs
    .readFile(path, 'utf8')
    .then((text) => JSON.parse(text) as Content)
    .catch(() => undefined);

/** After a restart of the machine, a process number means another process. */
async function isSinceBoot(path: string): Promise<boolean> {
  return (await fs.stat(path)).mtimeMs > Date.now() - 1000 * uptime();
}
