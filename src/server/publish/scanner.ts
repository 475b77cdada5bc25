import { fstatSync, type BigIntStats } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { numberPathOf } from './catalogue-number.ts';
import { causeOf, codeOf, type Warn } from '../failure.ts';
import { hashFile, type HashedFile } from './hash-file.ts';
import { HashMemory } from './hash-memory.ts';
import { inParallel, meter } from '../files/long-work.ts';
import type { Progress } from '../config/options.ts';
import { packageVersion } from '../files/package-root.ts';
import { scriptPathFor } from './page-script.ts';
import { SourceChanged, stampOf } from '../files/source-file.ts';
import { walk, type FoundFile } from '../files/walk.ts';
import { workFolderOf } from '../files/work-folder.ts';

export type Files = ReadonlyMap<string, HashedFile>;

export interface ScannerOptions {
  folder: string;
  keyPath: string;
  /** No file that holds one of these is published. */
  secrets: readonly Buffer[];
  /** The site's path on its host, such as `/`. Undefined if it may be anywhere. */
  base: string | undefined;
  /** URL paths that Hopcache answers itself. A file at one of them is skipped with a warning. */
  reserved: ReadonlySet<string>;
  /** Skipped without one. */
  isLeftOut?(found: FoundFile): boolean;
  /** Throws in place of skipping a file that cannot be read. */
  onUnreadable?(name: string, error: unknown): void;
  onProgress?: ((progress: Progress) => void) | undefined;
  warn: Warn;
}

/** A log of ours in the folder, such as nohup.out, would be signed anew for each line about it. */
function ownOutputs(): BigIntStats[] {
  return [1, 2].map((fd) => fstatSync(fd, { bigint: true })).filter((stats) => stats.isFile());
}

/** Finds and hashes a folder's files. A file is read again only if it has changed, across runs too. */
export class Scanner {
  readonly #options: ScannerOptions;
  readonly #memory: HashMemory;
  #files: Files | undefined;
  /** The stamps of files that must not be served, so that they are not read on every scan. */
  readonly #refused = new Map<string, string>();

  constructor(options: ScannerOptions) {
    const { keyPath, folder, base, secrets } = options;
    this.#options = options;
    this.#memory = new HashMemory(workFolderOf(keyPath), folder, [packageVersion(), base, secrets]);
  }

  /** By name on disk. It is the very map of the last scan if nothing has changed. */
  async scan(): Promise<Files> {
    const last = this.#files;
    const known = last ?? (await this.#memory.read());
    const isCandidate = await this.#candidateTest();
    const due: FoundFile[] = [];
    // A sweep of a large folder keeps no more than the name of a file that has not changed.
    const take = (found: FoundFile): string | undefined => {
      if (!isCandidate(found)) return undefined;
      const { name, location, stats } = found;
      const [stamp, source] = [stampOf(stats), known.get(name)?.source];
      if (source?.stamp === stamp && source.location === location) return name;
      if (this.#refused.get(name) === stamp) return undefined;
      due.push(found);
      return name;
    };
    const names = await walk(this.#options.folder, take, this.#options.warn);
    const hashed = new Map<string, HashedFile | undefined>();
    const sizes = due.map(({ stats }) => Number(stats.size));
    const progress = meter('hashing', sizes, this.#options.onProgress);
    await inParallel(due, async (found) => {
      hashed.set(found.name, await this.#hash(found, last?.get(found.name), progress.addBytes));
      progress.addFile();
    });

    if (last && due.length === 0 && names.length === last.size) return last;
    const files = new Map<string, HashedFile>();
    for (const name of names) {
      const file = (hashed.has(name) ? hashed : known).get(name);
      if (file) files.set(name, file);
    }
    // Builds empty their output first. To sign that would clear the site from every browser.
    if (files.size === 0 && last && last.size > 0) throw new Error('it is empty');
    const isSame =
      files.size === known.size && [...files].every(([name, file]) => known.get(name) === file);
    if (!isSame) await this.#memory.write(files);
    return (this.#files = isSame && last ? last : files);
  }

  async #candidateTest(): Promise<(found: FoundFile) => boolean> {
    const { keyPath, reserved, isLeftOut, warn } = this.#options;
    const ownFiles = await Promise.all(
      [keyPath, numberPathOf(keyPath)].map((path) => realpath(path).catch(() => path)),
    );
    const outputs = ownOutputs();
    return (found) => {
      const { name, location, stats } = found;
      if (isLeftOut?.(found)) return false;
      if (reserved.has(name)) warn(`Skipped ${name}: Hopcache uses that path. Rename the file.`);
      const isOutput = outputs.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino);
      return !reserved.has(name) && !ownFiles.includes(location) && !isOutput;
    };
  }

  /** Resolves to undefined if the file cannot be served. */
  async #hash(
    found: FoundFile,
    earlier: HashedFile | undefined,
    onBytes: (count: number) => void,
  ): Promise<HashedFile | undefined> {
    const { secrets, base, onUnreadable, warn } = this.#options;
    try {
      return await hashFile(found, { secrets, script: scriptPathFor(found.name, base), onBytes });
    } catch (error) {
      const isPassing = error instanceof SourceChanged || codeOf(error) !== undefined;
      if (isPassing) onUnreadable?.(found.name, error);
      // It is being written. Its record stands until the next scan, but no request gets the bytes.
      if (error instanceof SourceChanged || codeOf(error) === 'ENOENT') return earlier;
      // A system error, such as too many open files, may pass.
      if (!isPassing) this.#refused.set(found.name, stampOf(found.stats));
      warn(`Skipped ${found.name}: ${causeOf(error)}.`);
      return undefined;
    }
  }
}
