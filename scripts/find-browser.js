import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { Failure, succeeds } from './run.js';

/** On Linux a file is not enough: a download may lack its libraries, and Ubuntu ships a stub. */
function isBrowser(path) {
  try {
    accessSync(path, constants.X_OK);
  } catch {
    return false;
  }
  return process.platform === 'linux' ? succeeds(path, ['--version']) : statSync(path).isFile();
}

/** The browser that `variable` names, else the first of `names` on PATH, else one of `files`. */
export function findBrowser(env, variable, names, files) {
  const { [variable]: chosen, PATH = '' } = env;
  const folders = PATH.split(delimiter).filter(Boolean);
  const onPath = (name) => folders.map((folder) => resolve(folder, name));
  if (!chosen) return [...names.flatMap(onPath), ...files].find(isBrowser);
  const found = [resolve(chosen), ...onPath(chosen)].find(isBrowser);
  if (found) return found;
  throw new Failure(`${variable} names ${chosen}, which does not run. Correct or unset it.`);
}
