import { lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, parse, relative, resolve } from 'node:path';
import { isHidden } from '../../server/files/walk.ts';
import { attempt, GuideError } from './failure.ts';

/** What file managers and editors leave about. */
const LITTER = /^(\.|~\$)|^(thumbs\.db|desktop\.ini)$|~$/i;
const byNumberThenName = new Intl.Collator('en', { numeric: true }).compare;

/** The organiser's folder. Whatever is read from it may be published, so nothing may lead out. */
export class Folder {
  readonly #name: string;
  readonly #root: string;

  constructor(name: string) {
    this.#name = name;
    this.#root = attempt(`Cannot read the folder ${name}`, () => {
      readdirSync(name);
      return realpathSync(name);
    });
  }

  /** What messages call a file. */
  nameOf(path: string): string {
    return join(this.#name, path);
  }

  has(path: string): boolean {
    return this.list('.').includes(path);
  }

  isFolder(path: string): boolean {
    return statSync(this.#follow(path)).isDirectory();
  }

  /** Paths from the folder's top, with 2 before 10. Empty if there is no such subfolder. */
  list(subfolder: string): string[] {
    if (!lstatSync(join(this.#root, subfolder), { throwIfNoEntry: false })) return [];
    const location = this.#follow(subfolder);
    return attempt(`Cannot read ${this.nameOf(subfolder)}`, () => readdirSync(location))
      .filter((name) => !LITTER.test(name))
      .sort()
      .sort(byNumberThenName)
      .map((name) => (subfolder === '.' ? name : `${subfolder}/${name}`));
  }

  /** Where a file's bytes are. `namedBy` is the file, and the key, that asked for it. */
  locate(path: string, namedBy?: string): string {
    const location = this.#follow(path, namedBy);
    if (statSync(location).isFile()) return location;
    throw new GuideError(`${this.#refusal(path, namedBy)}: it is not a file.`);
  }

  read(path: string, namedBy?: string): Buffer {
    return attempt(this.#refusal(path, namedBy), () => readFileSync(this.locate(path, namedBy)));
  }

  /** A byte-order mark overrides what is declared. A guess could publish garbled names. */
  readText(path: string, declared = 'utf-8'): string {
    const bytes = this.read(path);
    const mark = bytes.toString('hex', 0, 2);
    const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : declared;
    try {
      const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
      if (!text.includes('\0')) return text.replace(/\r\n?/g, '\n');
    } catch {
      // Reported below.
    }
    throw new GuideError(`${this.nameOf(path)} is not UTF-8 text. Save it as UTF-8.`);
  }

  #refusal(path: string, namedBy?: string): string {
    return namedBy ? `${namedBy}: cannot use ${path}` : `Cannot use ${this.nameOf(path)}`;
  }

  #follow(path: string, namedBy?: string): string {
    const refusal = this.#refusal(path, namedBy);
    const check = (location: string): string => {
      if (!isHidden(relative(this.#root, location))) return location;
      throw new GuideError(
        `${refusal}: it is hidden, or leads out of ${this.#name}. Copy the file into that folder.`,
      );
    };
    return attempt(refusal, () => check(realpathSync(check(resolve(this.#root, path)))));
  }
}

/** `10-First_aid.md` has the id `first-aid` and the title "First aid". */
export function namesOf(path: string): { id: string; title: string } {
  const stem = parse(path)
    .name.normalize()
    .replace(/^\d+[-_. ]+(?=.)/, '');
  const id = stem.toLowerCase().replace(/[^\p{L}\p{M}\p{N}]+/gu, '-');
  return { id, title: stem.replace(/[-_]+/g, ' ').replace(/^./u, (first) => first.toUpperCase()) };
}

export function checkDistinctIds(folder: Folder, paths: string[]): void {
  const owners = new Map<string, string>();
  for (const path of paths) {
    const { id } = namesOf(path);
    const owner = owners.get(id);
    if (owner !== undefined) {
      throw new GuideError(
        `${folder.nameOf(owner)} and ${folder.nameOf(path)} would both be at "${id}". Rename one.`,
      );
    }
    owners.set(id, path);
  }
}
