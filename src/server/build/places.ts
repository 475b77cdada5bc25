import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { OWN_PATHS } from '../../content/paths.ts';
import { GatewayError } from '../failure.ts';

/** With every link resolved, as far as the path exists. */
function realPathOf(path: string): string {
  const whole = resolve(path);
  return existsSync(whole)
    ? realpathSync(whole)
    : join(realPathOf(dirname(whole)), basename(whole));
}

const holds = (folder: string, path: string): boolean =>
  (realPathOf(path) + sep).startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** The output folder's real path. Throws if replacing that folder could lose or publish anything. */
export function checkPlaces(places: {
  folder: string;
  out: string;
  keyPath: string;
  isInPlace?: boolean;
}): string {
  const out = realPathOf(places.out);
  const refuse = (cause: string): GatewayError =>
    new GatewayError('output', `${places.out} ${cause}. Give --out a folder of its own.`);

  if (holds(out, places.keyPath)) throw refuse('would hold the key');
  if (holds(out, '.')) throw refuse('holds the current folder');
  if (places.isInPlace) return out;
  if (holds(out, places.folder)) throw refuse('holds the site itself');
  if (!existsSync(out)) return out;
  if (!statSync(out).isDirectory()) throw refuse('is a file');
  const isInUse = readdirSync(out).some((name) => !name.startsWith('.'));
  if (isInUse && !existsSync(join(out, OWN_PATHS.written))) {
    throw refuse('has files that "hopcache build" did not write');
  }
  return out;
}
