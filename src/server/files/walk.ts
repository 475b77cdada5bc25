import { existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { causeOf, codeOf, GatewayError, type Warn } from '../failure.ts';
import { inParallel } from './long-work.ts';
import type { Stats } from './source-file.ts';

/** RFC 8615. The one dot-folder that is served. */
export const WELL_KNOWN = '.well-known';

export interface FoundFile {
  /** From the site's root, with a leading slash, spelled as on disk. */
  name: string;
  /** Where its bytes are, with every link resolved. */
  location: string;
  stats: Stats;
}

/** Takes a path from the site's root. One that leaves the folder counts as hidden too. */
export function isHidden(path: string): boolean {
  const hides = (name: string, depth: number): boolean =>
    name.startsWith('.') && !(depth === 0 && name === WELL_KNOWN);
  return isAbsolute(path) || path.split(sep).some(hides);
}

const holdsDependencies = (path: string): boolean =>
  path.endsWith(`${sep}node_modules`) && existsSync(join(path, '..', 'package.json'));

/** Whether an entry of a folder is looked at. `name` is from the site's root, with no leading slash. */
export const isWalked = (name: string, location: string): boolean =>
  !isHidden(name) && !holdsDependencies(location);

export async function checkFolder(folder: string): Promise<void> {
  try {
    await readdir(folder);
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: `The folder ${folder} does not exist`,
      ENOTDIR: `${folder} is a file, not a folder`,
    };
    const cause = causes[codeOf(error) ?? ''] ?? `Cannot read ${folder}: ${causeOf(error)}`;
    throw new GatewayError('folder', `${cause}. Name the folder that holds the site's index.html.`);
  }
}

/**
 * What `take` keeps of each file that may be served, in a fixed order. Rejects if the folder itself
 * cannot be read.
 */
export async function walk<Kept>(
  folder: string,
  take: (found: FoundFile) => Kept | undefined,
  warn: Warn,
): Promise<Kept[]> {
  const root = await realpath(folder);

  async function list(name: string, location: string, above: string[]): Promise<Kept[]> {
    const entries = await readdir(location, { withFileTypes: true });
    const visits = entries
      .filter((entry) => isWalked(join(name.slice(1), entry.name), join(location, entry.name)))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((entry) => async (): Promise<Kept[]> => {
        const child = `${name}/${entry.name}`;
        const path = join(location, entry.name);
        try {
          const target = entry.isSymbolicLink() ? await realpath(path) : path;
          return await visit(child, target, [...above, location]);
        } catch (error) {
          // A file that went between the listing and now is no fault; a name that never opens is.
          const went = codeOf(error) === 'ENOENT' && !entry.isSymbolicLink();
          if (!went) warn(`Skipped ${child}: ${causeOf(error)}.`);
          else if (child.includes('\uFFFD')) warn(`Skipped ${child}: its name is not UTF-8.`);
          return [];
        }
      });
    const found: Kept[][] = [];
    await inParallel(visits.entries(), async ([at, run]) => (found[at] = await run()));
    return found.flat();
  }

  async function visit(name: string, location: string, above: string[]): Promise<Kept[]> {
    if (isHidden(relative(root, location))) {
      throw new Error('it links to a hidden file or out of the folder');
    }
    if (above.includes(location)) throw new Error('it links to a folder that contains it');
    const stats = await stat(location, { bigint: true });
    if (stats.isDirectory()) return list(name, location, above);
    if (!stats.isFile()) throw new Error('it is not a regular file');
    const { dev, ino, size, mtimeNs, ctimeNs } = stats;
    const kept = take({ name, location, stats: { dev, ino, size, mtimeNs, ctimeNs } });
    return kept === undefined ? [] : [kept];
  }

  return list('', root, []);
}
