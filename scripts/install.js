import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, npm, progress, root, run, succeeds } from './run.js';

const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, 'utf8')).packages;

/** Whether `node_modules` holds what the lock file asks for. */
export function isInstalled(folder) {
  const wanted = join(folder, 'package-lock.json');
  // npm writes this last, so an interrupted install has none.
  const installed = join(folder, 'node_modules/.package-lock.json');
  if (!existsSync(installed)) return false;
  if (statSync(installed).mtimeMs >= statSync(wanted).mtimeMs) return true;
  // Switching branches touches the lock file without changing it.
  const present = packagesIn(installed);
  return Object.entries(packagesIn(wanted)).every(([path, { version, optional }]) =>
    present[path] ? present[path].version === version : path === '' || optional,
  );
}

export async function installPackages() {
  if (isInstalled(root)) return;
  progress('installing packages');
  const status = await npm(['ci', '--include=dev', '--no-audit', '--no-fund']);
  if (status !== 0) throw new Failure('`npm ci` failed. Mend what it reports, and try again.');
}

/** Installs a Debian package where that takes no password. Resolves to whether it did. */
export async function installDebianPackage(name) {
  if (!succeeds('apt-get', ['--version'])) return false;
  const asRoot = process.getuid() === 0 ? [] : ['sudo', '-n'];
  if (asRoot.length > 0 && !succeeds('sudo', ['-n', 'true'])) return false;
  progress(`installing Debian's ${name} package`);
  const [command, ...args] = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  const aptGet = (...more) => run(command, [...args, ...more], { stdio: ['ignore', 2, 2] });
  // One unreachable source fails the update, yet the package may be in another.
  await aptGet('update');
  return (await aptGet('install', '-y', '--no-install-recommends', name)) === 0;
}
