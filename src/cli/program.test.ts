import { spawn } from 'node:child_process';
import { createPublicKey } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { packageRoot } from '../server/files/package-root.ts';
import { fakeAssets, folderOf, siteOf } from '../server/fixtures/test-site.ts';
import { run } from './program.ts';

vi.mock('../server/files/package-root.ts', () => ({
  packageRoot: vi.fn(),
  packageVersion: () => '1',
}));

const SHEET = 'Date,Start,End,Room,Title\n2026-07-04,10:00,11:30,Hall B,Kelp\n';

/** Runs the command in this process, in a new folder that holds a small site. */
function hopcache(...args: string[]) {
  const root = folderOf();
  symlinkSync(join(import.meta.dirname, '../../public'), join(root, 'public'), 'junction');
  cpSync(fakeAssets(), join(root, 'dist'), { recursive: true });
  vi.mocked(packageRoot).mockReturnValue(root);
  const before = process.cwd();
  process.chdir(
    folderOf({ 'index.html': 'Hello', 'junk.pem': 'junk', 'keys/a': '', 'a.csv': SHEET }),
  );

  const said: string[] = [];
  vi.spyOn(console, 'error').mockImplementation((line) => said.push(line));
  const url = new Promise<string>((resolve) =>
    vi.spyOn(console, 'log').mockImplementation(resolve),
  );
  onTestFinished(() => {
    process.chdir(before);
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  const status = run(args);
  const stop = () => (process.listeners('SIGINT').at(-1)('SIGINT'), status);
  return { said, url, status, stop };
}

test('serve . prints its URL, keeps its key to itself, and stops cleanly', async () => {
  const command = hopcache('serve', '.', '--port', '0', '--ttl', '60', '--set', 'gamma=2');
  const url = await command.url;
  const get = (path) => fetch(url + path);
  expect(url).toMatch(/^http:\/\/localhost:\d+\/$/);
  expect(await (await get('')).text()).toContain('Hello');
  expect(await (await get('hopcache-worker.js')).text()).toContain('"settings":{"gamma":2}');
  expect(await (await get('hopcache/catalogue.json')).text()).toContain('"ttlSeconds":60');
  expect(statSync('.hopcache/key.pem').mode & 0o777).toBe(0o600);
  expect((await get('.hopcache/key.pem')).status).toBe(404);
  await expect
    .poll(() => command.said)
    .toEqual([
      expect.stringMatching(/^hopcache: Signed 4 documents/),
      expect.stringMatching(/^hopcache: Watch the crowd at http.*#[\w-]{22}$/),
      expect.stringMatching(/^hopcache: Ready for an outage: nothing wrong in 1 page/),
    ]);
  expect(await command.stop()).toBe(0);
  await expect(get('')).rejects.toThrow();
});

test('with --log json, every line of standard error is JSON', async () => {
  const command = hopcache(
    'serve',
    '.',
    '--port',
    '0',
    '--log',
    'json',
    '--log-requests',
    '--public-url',
    'https://event.test',
  );
  await (await fetch(await command.url)).text();
  expect(await command.stop()).toBe(0);
  expect(command.said.map((line) => JSON.parse(line))).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ level: 'info', documents: 4 }),
      expect.objectContaining({ publicUrl: 'https://event.test/' }),
      expect.objectContaining({ method: 'GET', path: '/', status: 200 }),
    ]),
  );
});

test.each([
  'serve',
  'build',
  'check',
  'key',
  'signal',
  'seed',
  'guide',
  'staff',
  'staff add',
  'staff list',
  'staff revoke',
  'sim',
  'demo',
])('%s --help has examples', async (name) => {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  expect(await hopcache(...name.split(' '), '--help').status).toBe(0);
  expect(write.mock.calls.join('')).toContain(`Examples:\n  hopcache ${name}`);
});

test('check ends with 0 for a site that is ready, and with 1 and the config for one that is not', async () => {
  const ready = hopcache('check', '.');
  expect([await ready.url, await ready.status]).toEqual([
    'Ready for an outage: nothing wrong in 1 page.',
    0,
  ]);

  writeFileSync('index.html', '<script src="https://cdn.test/a.js"></script>');
  const printed = vi.mocked(console.log);
  expect(await run(['check', '.', '--json'])).toBe(1);
  expect(JSON.parse(printed.mock.lastCall[0])).toMatchObject({
    isReady: false,
    findings: [{ kind: 'third-party', level: 'fault', pages: ['/'] }],
    config: { thirdParty: ['https://cdn.test/a.js'] },
  });
  expect(await run(['check', '.'])).toBe(1);
  writeFileSync('hopcache.config.json', /^{[^]*^}/m.exec(printed.mock.lastCall[0])[0]);
  expect(await run(['check', '.'])).toBe(0);
});

test('key makes a key once, and prints it in a form that the variable takes', async () => {
  const made = hopcache('key');
  const pem = await made.url;
  expect(`${pem}\n`).toBe(readFileSync('.hopcache/key.pem', 'utf8'));
  expect(made.said).toEqual([expect.stringContaining('Made a new signing key')]);

  vi.stubEnv('HOPCACHE_KEY', pem);
  const shown = hopcache('key', '--public');
  expect(await shown.url).toBe(createPublicKey(pem).export({ format: 'jwk' }).x);
  expect(shown.said).toEqual([]);
});

test.each([
  ['', [], 0, 'Made a new signing key'],
  ['false', [], 0, 'Made a new signing key'],
  ['true', [], 1, 'There is no signing key'],
  ['true', ['--new-key'], 0, 'Made a new signing key'],
])('with no key and CI=%s, build %j ends with %i', async (ci, flags, status, line) => {
  vi.stubEnv('CI', ci);
  const command = hopcache('build', '.', '--out', 'public', ...flags);
  expect(await command.status).toBe(status);
  expect(command.said[0]).toContain(line);
  expect([existsSync('public'), existsSync('.hopcache')]).toEqual([!status, !status]);
});

test("demo --guide serves the package's event", async () => {
  const command = hopcache('demo', '--guide', '--port', '0');
  expect(await (await fetch(await command.url)).text()).toContain('<guide-app>');
  expect(await command.stop()).toBe(0);
});

test('guide prints what it read, and its notes apart', async () => {
  const command = hopcache('guide', 'a.csv', '--out', 'site', '--time-zone', 'Asia/Tokyo');
  expect(await command.status).toBe(0);
  expect((await command.url).split('\n')).toEqual([
    expect.stringMatching(/^Event guide, read as /),
    '  1 session, 1 day, 1 room',
    expect.stringMatching(/^ {2}4 Jul 2026.* 10:00 to 4 Jul 2026.* 11:30 \(Asia\/Tokyo\)$/),
    expect.stringMatching(/^ {2}Columns: title from "Title", date from "Date"/),
    '  It starts with:',
    '    Kelp (Sat 4 Jul, 10:00 to 11:30, Hall B)',
    expect.stringMatching(/^The guide is in site: \d+ files, \d+ kB\.$/),
  ]);
  expect(command.said).toContainEqual(expect.stringContaining('--title'));
});

test('guide --print-strings prints a guide.json to translate', async () => {
  const command = hopcache('guide', '--print-strings', 'de');
  expect(JSON.parse(await command.url)).toMatchObject({
    language: 'de',
    strings: { 'nav.now': 'Now' },
  });
  expect(await command.status).toBe(0);
});

test.each([
  ['guide gone.csv --out site', 1, 'Cannot read gone.csv: no such file'],
  ['guide a.csv --out site', 1, '--time-zone'],
  ['guide a.csv --out site --folder gone', 1, 'Cannot read the folder gone'],
  ['guide a.csv --out . --time-zone UTC', 1, 'index.html was not written by hopcache guide'],
  ['guide a.csv', 2, "'--out <dir>' not specified"],
  ['guide --out site', 2, "missing required argument 'schedule'"],
  ['guide a.csv --out site --date-order ymd', 2, 'dmy, mdy'],
  ['guide a.csv --out site --time-zone Mars/Olympus', 2, 'Mars/Olympus'],
  ['guide a.csv --out site --column Talk', 2, 'Write it as field=heading'],
  ['serve missing', 1, 'The folder missing does not exist.'],
  ['serve index.html', 1, 'index.html is a file, not a folder.'],
  ['serve . --key junk.pem', 1, 'The key junk.pem is not a private key in PEM form.'],
  ['serve . --key keys', 1, 'Cannot read the key keys: it is a folder.'],
  ['serve . --tls-cert a --tls-key b', 1, 'Cannot read the certificate a: no such file'],
  ['serve', 2, "missing required argument 'folder'"],
  ['serve . more', 2, 'too many arguments'],
  ['serv .', 2, 'Did you mean serve?'],
  ['serve . --prot 1', 2, 'Did you mean --port?'],
  ['serve . --port 80a', 2, 'Give a whole number from 0 to 65535.'],
  ['serve . --ttl -1', 2, 'Give a whole number from 0 to'],
  ['serve . --key=', 2, 'It cannot be empty.'],
  ['serve . --scheme nope', 2, 'simple-search'],
  ['serve . --set gamma', 2, 'Write it as key=value'],
  ['serve . --set gama=2', 2, 'no setting "gama"'],
  ['serve . --set gamma=many', 2, 'gamma cannot be "many"'],
  ['serve . --config gone.json', 2, 'Cannot read the config file gone.json'],
  ['serve . --ice turn:a.test', 2, 'turn:user:password@host:3478'],
  ['serve . --signal a.test', 2, 'signaling[0] cannot be "a.test"'],
  ['serve http://127.0.0.1:1/blog --preset django', 2, 'Give http://127.0.0.1:1, with no path.'],
  ['serve http://127.0.0.1:1/blog', 1, 'To proxy a live site'],
  ['serve . --title Fair', 2, 'is not a schedule'],
  ['guide a.csv --out b --watch 0s', 2, 'from 1s to 1d'],
  ['serve ftp://127.0.0.1', 2, 'The origin must be an http or https URL'],
  ['build .', 2, "'--out <dir>' not specified"],
  ['build . --out . --new-key', 1, 'Give --out a folder of its own.'],
  ['seed event.test', 2, 'The site must be an http or https URL'],
  ['signal --redis 127.0.0.1', 2, 'redis must be a URL'],
  ['signal --trust-proxy nginx', 2, 'trustProxy cannot be ["nginx"]'],
  ['signal --tls-cert a', 2, '--tls-cert and --tls-key go together.'],
])('%s ends with status %i and one line', async (call, status, cause) => {
  const command = hopcache(...call.split(' '));
  expect(await command.status).toBe(status);
  expect(command.said).toEqual([expect.stringMatching(/^hopcache: .*$/)]);
  expect(command.said[0]).toContain(cause);
});

test.each(['serve .', 'signal', 'demo --guide'])(
  '%s names a port in use, in one line',
  async (call) => {
    const { port } = new URL((await siteOf({})).url);
    const command = hopcache(...call.split(' '), '--port', port);
    expect(await command.status).toBe(1);
    expect(command.said).toEqual([expect.stringContaining(`Port ${port} is already in use.`)]);
  },
);

test('signal runs as a process, and SIGTERM ends it with status 0', async () => {
  const main = join(import.meta.dirname, 'main.ts');
  const child = spawn(process.execPath, ['--import', 'tsx', main, 'signal', '--port', '0']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const url = String(await once(child.stdout, 'data')).trim();
  expect(url).toMatch(/^ws:\/\/localhost:\d+\/hopcache\/signal$/);
  await once(new WebSocket(url), 'open');
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
}, 30_000);
