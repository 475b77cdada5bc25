import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, npm, progress, root, run, succeeds } from './run.js';

/** Holds a folder for each release, named for its commit. Git ignores it. */
const CACHE = join(root, '.releases');

async function install({ version, commit }, folder) {
  if (!succeeds('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: root })) {
    throw new Failure(
      `The tests of release ${version} need commit ${commit}, which this checkout's history lacks. ` +
        'Run `git fetch --unshallow`, or make a full clone.',
    );
  }
  progress(`installing release ${version} from this repository's history`);
  mkdirSync(CACHE, { recursive: true });
  // It gets its name last, so that an interrupted install never passes for a whole one.
  const cwd = mkdtempSync(`${folder}-partial-`);
  const steps = [
    () => run('git', ['archive', '--output', join(cwd, 'source.tar'), commit]),
    () => run('tar', ['-xf', 'source.tar'], { cwd }),
    () => npm(['ci', '--include=dev', '--no-audit', '--no-fund'], { cwd }),
    () => npm(['run', '--silent', 'build'], { cwd }),
  ];
  try {
    for (const step of steps) {
      if ((await step()) === 0) continue;
      throw new Failure(`Release ${version} did not install. Mend what it reports, and try again.`);
    }
    rmSync(join(cwd, 'source.tar'));
    if (!existsSync(folder)) renameSync(cwd, folder);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/**
 * Builds each release in `formats/releases.json` from its own source and lock file, once. Resolves to
 * the folder that holds them. It needs the npm registry, so it comes before the private network.
 */
export async function installReleases(
  releases = JSON.parse(readFileSync(join(root, 'formats/releases.json'), 'utf8')),
) {
  for (const release of releases) {
    const folder = join(CACHE, release.commit);
    if (!existsSync(folder)) await install(release, folder);
  }
  return CACHE;
}
