import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { Contents } from './contents.ts';
import { attempt, GuideError, type Note } from './failure.ts';
import { readLedger } from './ledger.ts';
import type { GuideOptions } from './options.ts';

/** With links resolved, as far as the path exists. */
function realPlace(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    const whole = resolve(path);
    return dirname(whole) === whole ? whole : join(realPlace(dirname(whole)), basename(whole));
  }
}

/** Refuses an output that would mix with, or replace, what it is made from. */
export function checkPlaces({ schedule, out, folder }: GuideOptions): void {
  if (existsSync(out) && !statSync(out).isDirectory()) {
    throw new GuideError(`${out} is a file. Give --out a folder.`);
  }
  const place = realPlace(out);
  if (readLedger(out).has(relative(place, realPlace(schedule)).replaceAll(sep, '/'))) {
    throw new GuideError(`${schedule} is part of the guide in ${out}. Name the original export.`);
  }
  if (folder === undefined) return;
  const [top = ''] = relative(realPlace(folder), place).split(sep);
  if (['', 'pages', 'maps', 'attachments'].includes(top)) {
    throw new GuideError(`The guide would mix with its sources in ${folder}. Give another --out.`);
  }
}

/** Whoever serves the guide would publish these too. */
export function noteOtherFiles(out: string, contents: Contents, note: Note): void {
  const own = new Set([...contents.keys()].map((path) => path.split('/')[0]));
  const others = attempt(`Cannot read ${out}`, () => readdirSync(out))
    .filter((name) => !name.startsWith('.') && !own.has(name))
    .sort();
  if (others.length === 0) return;
  const named = others.slice(0, 3).join(', ') + (others.length > 3 ? ' and more' : '');
  note(`${out} also holds ${named}. Serving the folder publishes all that is in it.`);
}
