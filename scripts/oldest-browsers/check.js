import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DONE_WITHOUT } from './done-without.js';
import { LIST_OF_FOLDER } from './list.js';
import { readScript } from './scripts.js';
import { readStyles } from './styles.js';
import { lacking } from './support.js';

/** What the files of one bundle, as texts by name, use that some browser of `list` lacks. */
export function faultsIn(files, list) {
  const read = Object.entries(files).map(([file, source]) => {
    if (file.endsWith('.css')) return { file, uses: readStyles(source), defined: [] };
    const { uses, defined, styles } = readScript(source);
    return { file, uses: [...uses, ...styles.flatMap(readStyles)], defined };
  });
  const ownMethods = new Set(read.flatMap(({ defined }) => [...defined]));
  return read.flatMap(({ file, uses }) =>
    [...new Map(uses.map((use) => [use.name, use])).values()]
      .filter(({ name, method }) => !ownMethods.has(method) && !DONE_WITHOUT.has(name))
      .map(({ name, features, prefix }) => [name, lacking(list, features, prefix)])
      .filter(([, browsers]) => browsers.length > 0)
      .map(([name, browsers]) => `${file} uses ${name}, which is not in ${browsers.join(', ')}.`),
  );
}

/** The same, for all that a visitor's browser loads of the build in `dist`. */
export function faultsInBuild(dist) {
  return Object.entries(LIST_OF_FOLDER).flatMap(([folder, list]) => {
    const files = readdirSync(join(dist, folder))
      .filter((name) => /\.(js|css)$/.test(name))
      .map((name) => [`${folder}/${name}`, readFileSync(join(dist, folder, name), 'utf8')]);
    return faultsIn(Object.fromEntries(files), list);
  });
}
