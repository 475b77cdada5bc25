import fs from 'node:fs/promises';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { causeOf, GatewayError, type Warn } from '../failure.ts';
import { isRunning } from '../files/processes.ts';
import { writeWhole } from '../files/write-whole.ts';
import { Disk } from './disk.ts';

export const SEED_STORE_FORMAT = 1;
const MARK = 'hopcache-seed.json';

type Name = 'site' | 'catalogue' | 'vouched' | 'retired' | 'bulletins';

/** A seed's folder: the documents, and a few small files that let it start with no origin. */
export class SeedStore {
  readonly disk: Disk;
  readonly #folder: string;
  readonly #warn: Warn;
  #saving = Promise.resolve();

  static async open(folder: string, url: string, warn: Warn): Promise<SeedStore> {
    const refuse = (cause: string): GatewayError =>
      new GatewayError('seed', `${cause}. Give --store another folder.`);
    const names = await fs
      .mkdir(folder, { recursive: true })
      .then(() => fs.readdir(folder))
      .catch((error: unknown) => Promise.reject(refuse(`Cannot use ${folder}: ${causeOf(error)}`)));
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
    const text = JSON.stringify({ format: SEED_STORE_FORMAT, url, pid: process.pid });
    await writeWhole(join(folder, MARK), text).catch((error: unknown) => {
      throw refuse(`Cannot write to ${folder}: ${causeOf(error)}`);
    });
    return new SeedStore(folder, warn);
  }

  private constructor(folder: string, warn: Warn) {
    this.#folder = folder;
    this.#warn = warn;
    this.disk = new Disk(join(folder, 'documents'));
  }

  read<Content>(name: Name): Promise<Content | undefined> {
    return readJson(join(this.#folder, `${name}.json`));
  }

  /** In order. Never rejects: what cannot be saved holds in memory. */
  save(name: Name, content: unknown): Promise<void> {
    const write = (): Promise<void> =>
      writeWhole(join(this.#folder, `${name}.json`), JSON.stringify(content));
    return (this.#saving = this.#saving
      .then(write)
      .catch((error: unknown) =>
        this.#warn(`Cannot write to ${this.#folder}: ${causeOf(error)}.`),
      ));
  }

  settled(): Promise<void> {
    return this.#saving;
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
