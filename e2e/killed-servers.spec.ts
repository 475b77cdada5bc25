import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, watch } from 'node:fs';
import { join } from 'node:path';
import { expect } from '../src/testing/index.ts';
import { cliPath } from '../src/testing/server.ts';
import { html, noise, sha256 } from './fixtures/files.ts';
import { STEADY, test } from './fixtures/routes.ts';

/** Runs the command, and kills it when a file of such a name first shows in the folder. */
async function killAt(cwd: string, args: string[], folder: string, name: RegExp) {
  const child = spawn(process.execPath, [cliPath(), ...args], { cwd, stdio: 'ignore' });
  const watcher = watch(
    join(cwd, folder),
    (_event, file) => name.test(file) && child.kill('SIGKILL'),
  );
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  watcher.close();
}

test('a gateway and a seed that are killed as they write start again whole @long', async ({
  desk,
  visit,
}) => {
  const films = Array.from({ length: 6 }, (_, at) => noise(3e6, `${at}`));
  await desk.write({
    'site/index.html': html('Home'),
    ...Object.fromEntries(films.map((film, at) => [`site/${at}.bin`, film])),
    'keys/.keep': '',
    'store/.keep': '',
  });
  const serve = ['serve', 'site', '--key', 'keys/key.pem', '--port', '0', ...STEADY];
  // While it makes its key, and then while it notes its catalogue's number.
  for (let time = 0; time < 2; time++) await killAt(desk.folder, serve, 'keys', /./);
  const gateway = await desk.start(...serve);

  const seed = ['seed', gateway.url.href, '--store', 'store'];
  await killAt(desk.folder, seed, 'store', /^documents$/);
  await killAt(desk.folder, seed, 'store/documents', /\.part$/);
  await killAt(desk.folder, seed, 'store/documents', /\.json$/);
  await desk.start(...seed);
  expect(readdirSync(join(desk.folder, 'store/documents'))).toHaveLength(2 * (films.length + 1));
  const a = await visit('a', gateway.url);
  await expect.poll(async () => (await a.status()).neighbours).toHaveLength(1);
  await gateway.kill();
  for (const [at, film] of films.entries()) {
    expect(await a.fetch(`/${at}.bin`)).toMatchObject({ sha256: sha256(film), detail: 'peer' });
  }
});
