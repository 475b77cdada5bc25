import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NOTICES } from './notices.js';
import { Failure, npm, progress, root } from './run.js';

const INPUTS = [
  'src',
  'sw',
  'signaling',
  'scripts',
  'config',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'vite.config.ts',
];
export const CLI = 'dist/node/cli.js';
const OUTPUTS = ['dist/page/page.js', 'dist/worker/worker.js', CLI, 'dist/lab/lab.js', NOTICES];

/** A folder's own time counts too: that is how a deleted file shows. */
function lastChangeMs(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...inside.map((name) => lastChangeMs(join(path, name))));
}

export function isBuilt(folder) {
  const times = (paths) => paths.map((path) => lastChangeMs(join(folder, path)));
  return Math.min(...times(OUTPUTS)) > Math.max(...times(INPUTS));
}

export async function build(folder = root) {
  if (isBuilt(folder)) return;
  progress('building');
  const status = await npm(['run', '--silent', 'build:code'], { cwd: folder });
  if (status !== 0) throw new Failure('The build failed. Mend what it reports, and try again.');
}

/**
 * Builds a copy of the package for `work` alone, so that edits and other runs in this work tree
 * cannot change the product in the middle of a test.
 */
export async function withPrivateBuild(work) {
  const folder = mkdtempSync(join(tmpdir(), 'hopcache-build-'));
  try {
    for (const path of [...INPUTS, 'public']) {
      cpSync(join(root, path), join(folder, path), { recursive: true });
    }
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
    await build(folder).catch((failure) => {
      // The guide's app and the demo are built last, and most tests do without them.
      if (process.env.CI || !existsSync(join(folder, CLI))) throw failure;
      progress("the guide's app or the demo did not build, so whatever needs it will fail");
    });
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
