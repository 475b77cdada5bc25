import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runPlaywright } from './browsers.js';
import { installPackages } from './install.js';
import { Failure, main, progress, root } from './run.js';

/** One use of each export, which must both run and type-check. */
const USES = `
import { getHopcache, type Status } from 'hopcache';
import { build, seed, serve } from 'hopcache/server';
import * as sim from 'hopcache/sim';
import { HopcacheStrategy } from 'hopcache/sw';
import { test } from 'hopcache/testing';
import { hopcache } from 'hopcache/vite';

const status: Status | undefined = await (await getHopcache())?.status();
// @ts-expect-error The options are typed.
hopcache({ ttlSeconds: 'soon' });
// @ts-expect-error These too.
const wrong = () => new HopcacheStrategy({ plugins: 1 });
console.log(status, wrong.name, [build, seed, serve, test].length, Object.keys(sim).length);
`;

const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(command|package|lifecycle|config_local)/.test(name),
);
/** No install script of a dependency may find a compiler. */
const env = { ...Object.fromEntries(inherited), CC: 'false', CXX: 'false' };

const sh = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

async function checkServes(folder) {
  fs.mkdirSync(join(folder, 'site'));
  fs.writeFileSync(join(folder, 'site/index.html'), '<title>Hello</title>');
  const options = { cwd: folder, env, detached: true, stdio: ['ignore', 'pipe', 'inherit'] };
  const server = spawn('npx', ['--no', 'hopcache', 'serve', './site', '--port', '0'], options);
  const [url] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit')]);
  if (!Buffer.isBuffer(url)) throw new Failure('`npx hopcache serve` did not start.');
  const page = await (await fetch(String(url))).text().finally(() => process.kill(-server.pid));
  if (!page.includes('hopcache/page.js')) throw new Failure('The page came with no script.');
}

function footprintOf(folder) {
  const modules = join(folder, 'node_modules');
  const { packages } = JSON.parse(fs.readFileSync(join(modules, '.package-lock.json'), 'utf8'));
  const bytes = fs
    .readdirSync(modules, { recursive: true })
    .map((name) => fs.lstatSync(join(modules, name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
  return `${Object.keys(packages).length} packages, ${(bytes / 1e6).toFixed(1)} MB`;
}

async function tryInstall(scratch, name, source) {
  progress(`installing from the ${name}`);
  const folder = join(scratch, name.replace(' ', '-'));
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const install = (...packages) =>
    sh(folder, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  install(source);
  console.log(`Installed from the ${name}: ${footprintOf(folder)}.`);
  await checkServes(folder);
  // It imports a package, so it loads once those are installed.
  const { checkCommands } = await import('./package-commands.js');
  await checkCommands(folder);

  const { devDependencies } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
  install(
    ...['typescript', '@types/node', 'vite', '@playwright/test'].map(
      (each) => `${each}@${devDependencies[each]}`,
    ),
  );
  // What is loaded on demand must find its imports too.
  const chunks = join(folder, 'node_modules/hopcache/dist/node');
  const lazy = fs.readdirSync(chunks).filter((file) => /-[\w-]{8}\.js$/.test(file));
  const imports = lazy.map((file) => `await import('${pathToFileURL(join(chunks, file))}');`);
  sh(folder, process.execPath, '--input-type=module', '--eval', imports.join(''));
  fs.writeFileSync(join(folder, 'uses.ts'), USES);
  const tsc = ['--no', '--', 'tsc', 'uses.ts', '--strict', '--target', 'es2022', '--skipLibCheck'];
  sh(folder, 'npx', ...tsc, '--module', 'nodenext');
  sh(folder, 'npx', ...tsc, '--module', 'esnext', '--moduleResolution', 'bundler');
  sh(folder, process.execPath, 'uses.js');

  const cli = join(folder, 'node_modules/hopcache/dist/node/cli.js');
  const status = await runPlaywright(['main-job', 'venue-box', '--grep-invert', 'coturn'], { cli });
  if (status !== 0) throw new Failure(`The package from the ${name} failed in a browser.`);
}

await main(async () => {
  await installPackages();
  const scratch = fs.mkdtempSync(join(tmpdir(), 'hopcache-package-'));
  try {
    progress('packing');
    sh(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
    const tarball = join(scratch, fs.readdirSync(scratch)[0]);
    console.log(sh(root, 'npx', '--no', '--', 'publint', 'run', tarball, '--strict'));
    await tryInstall(scratch, 'tarball', tarball);
    await tryInstall(scratch, 'last commit', `git+${pathToFileURL(root).href.replace(/\/$/, '')}`);
    console.log('The package works from a tarball and from a Git URL.');
    return 0;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
});
