import { generateKeyPairSync } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openCatalogue } from '../../content/catalogue.ts';
import { measure } from '../../content/record.ts';
import { openOrigin } from '../fixtures/test-origin.ts';
import { fakeAssets, folderOf, siteOf, writeFiles } from '../fixtures/test-site.ts';
import { build } from './index.ts';

const PAGE = '<!doctype html><head></head>';
const FILES = {
  'index.html': PAGE,
  'talks/a/index.html': PAGE,
  'map.svg': '<svg/>',
  '.git/config': '',
};

function project(files = FILES) {
  const [folder, home] = [folderOf(files), folderOf()];
  const out = join(home, 'out');
  const usual = {
    folder,
    out,
    keyPath: join(folderOf(), 'key.pem'),
    assetsFolder: fakeAssets(),
    onWarning() {},
  };
  const read = (name) => fs.readFileSync(join(out, name), 'utf8');
  const snapshot = () =>
    Object.fromEntries(
      fs
        .readdirSync(out, { recursive: true })
        .filter((name) => fs.statSync(join(out, name)).isFile())
        .map((name) => [name, read(name)]),
    );
  return { ...usual, home, read, snapshot, build: (options) => build({ ...usual, ...options }) };
}

test('every record states the file that a plain server would give for it', async () => {
  const site = project();
  const { publicKey } = await site.build({ signaling: ['wss://signal.test'] });
  const catalogue = await openCatalogue(publicKey, site.read('hopcache/catalogue.json'));
  const documents = [...catalogue.records].filter(({ status }) => status === 200);
  expect(documents.map(({ path }) => path)).toEqual(['/', '/map.svg', '/talks/a/']);
  for (const record of documents) {
    expect(record).toMatchObject(
      await measure([Buffer.from(site.read(record.path.replace(/\/$/, '/index.html')))]),
    );
  }
  expect(site.read('talks/a/index.html')).toContain('src="../../hopcache/page.js"');
  expect(site.read('hopcache-worker.js')).toContain(
    '"signaling":["wss://signal.test/hopcache/signal"]',
  );
  expect(Object.keys(site.snapshot()).filter((name) => /(^|\/)[._]/.test(name))).toEqual([
    '.gitattributes',
    '.nojekyll',
  ]);
});

test('a base makes the script absolute, and a <base> before it cannot move it', async () => {
  const mapped = '<head><base href="/x/"><script type="importmap">{}</script></head>';
  const site = project({ 'index.html': PAGE, 'a/b.html': mapped });
  await site.build();
  expect(site.read('a/b.html')).toContain('import(new URL("../hopcache/page.js",location))');
  await site.build({ base: '/event' });
  expect(site.read('a/b.html')).toContain('src="/event/hopcache/page.js"');
});

const pem = String(
  generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }),
);

test.each([
  ['on one line', pem.replaceAll('\n', '\\n')],
  ['in base64', btoa(pem)],
  ['with no armour', pem.split('\n')[1]],
])(
  'another machine, given the key %s, makes the same worker and no key file',
  async (_how, key) => {
    const [one, other] = [project(), project()];
    await Promise.all([one.build({ key: pem }), other.build({ key })]);
    expect(other.read('hopcache-worker.js')).toBe(one.read('hopcache-worker.js'));
    expect(fs.existsSync(other.keyPath)).toBe(false);
  },
);

test('a second build hashes and writes only what changed, and drops what was removed', async () => {
  const site = project();
  const steps = {};
  const onProgress = ({ step, totalFiles }) => (steps[step] = totalFiles);
  const first = await site.build();
  const before = site.snapshot();
  expect(await site.build({ onProgress })).toMatchObject({
    changedFiles: 0,
    catalogue: first.catalogue,
  });
  expect([steps, site.snapshot()]).toEqual([{}, before]);

  writeFiles(site.folder, { 'map.svg': '<svg>new</svg>' });
  writeFiles(site.out, { CNAME: 'event.test', '.git/HEAD': 'main' });
  fs.rmSync(join(site.folder, 'talks'), { recursive: true });
  const { catalogue } = await site.build({ onProgress });
  expect(steps).toEqual({ hashing: 1, writing: 2 });
  expect(catalogue.number).toBeGreaterThan(first.catalogue.number);
  expect(site.snapshot()).toMatchObject({
    'map.svg': '<svg>new</svg>',
    CNAME: 'event.test',
    '.git/HEAD': 'main',
  });
  expect(fs.existsSync(join(site.out, 'talks'))).toBe(false);
});

test.each(['hashing', 'writing'])(
  'a build that is stopped while %s leaves the last output',
  async (during) => {
    const site = project();
    await site.build();
    const before = site.snapshot();
    writeFiles(site.folder, { 'index.html': 'new', 'map.svg': 'new' });
    const stop = new AbortController();
    const onProgress = ({ step, files }) =>
      step === during && files === 1 && stop.abort(new Error('Stopped'));
    await expect(site.build({ signal: stop.signal, onProgress })).rejects.toThrow('Stopped');
    expect([site.snapshot(), fs.readdirSync(site.home)]).toEqual([before, ['out']]);
  },
);

test('a build that was killed between its two renames loses nothing', async () => {
  const site = project();
  await site.build();
  writeFiles(site.out, { CNAME: 'event.test' });
  const stage = join(site.home, '.out.hopcache-99999999-x');
  fs.mkdirSync(stage);
  fs.renameSync(site.out, join(stage, 'old'));
  await site.build();
  expect([site.read('CNAME'), fs.readdirSync(site.home)]).toEqual(['event.test', ['out']]);
});

test('an output inside the site is not published, and a built site can be served', async () => {
  const site = project();
  const out = join(site.folder, 'public');
  const { files } = await site.build({ out });
  expect((await site.build({ out })).files).toBe(files);
  const served = await siteOf(out);
  expect((await served.get('/')).text.match(/page\.js/g)).toHaveLength(1);
  expect([served.warnings, [...served.catalogue().records].length]).toEqual([[], 4]);
});

test.each([
  [(site) => ({ out: site.folder }), 'holds the site itself'],
  [
    () => ({ out: folderOf({ 'thesis.txt': '' }) }),
    'has files that "hopcache build" did not write',
  ],
  [(site) => ({ out: join(site.folder, 'map.svg') }), 'is a file'],
  [(site) => ({ keyPath: join(site.out, 'key.pem') }), 'would hold the key'],
  [() => ({ folder: folderOf() }), 'has no files to publish'],
  [() => ({ key: '' }), 'The key in HOPCACHE_KEY is not a private key'],
  [() => ({ base: 'event' }), 'base cannot be "event"'],
  [() => ({ worker: 'sw.js' }), 'Cannot read the worker'],
])('refusal %#: %s %s', async (change, message) => {
  const site = project();
  await expect(site.build(change(site))).rejects.toThrow(message);
  expect(fs.readdirSync(site.home)).toEqual([]);
});

test('TTLs go by the longest path, and what is excluded is copied but never named', async () => {
  const site = project({ ...FILES, 'drafts/index.html': PAGE, 'drafts/secret.txt': 'x' });
  const ttlByPath = { '/talks/*': 5, '/t*': 6, '/index.html': 7 };
  const { catalogue } = await site.build({ ttlSeconds: 8, ttlByPath, exclude: ['/drafts/*'] });
  expect(['/talks/a/', '/', '/map.svg'].map((path) => catalogue.get(path).ttlSeconds)).toEqual([
    5, 7, 8,
  ]);
  expect(Object.values(site.snapshot()).join()).not.toMatch(/drafts|secret/);
  expect(site.read('drafts/secret.txt')).toBe('x');
});

test('listed third-party assets are signed, the rest reported, and an earlier copy stands in', async () => {
  const cdn = await openOrigin(({ url }, response) => {
    const type = url.includes('.css') ? 'text/css' : 'font/woff2';
    response.writeHead(200, { 'content-type': type }).end('@font-face{src:url(a.woff2)}');
  });
  onTestFinished(cdn.close);
  const tags = `<link rel=stylesheet href="${cdn.url}/f/a.css?x=1&amp;y=2"><script src='${cdn.url}/b.js'></script>
    <a href="${cdn.url}/page">a</a><!-- <img src="${cdn.url}/old.png"> --><img src="own.png">`;
  const site = project({ 'index.html': PAGE + tags });
  const uses = [];
  const options = { thirdParty: [`${cdn.url}/f/*`], onThirdParty: (news) => uses.push(...news) };
  const { catalogue } = await site.build(options);
  expect(uses).toEqual([
    { url: `${cdn.url}/b.js`, isShared: false },
    { url: `${cdn.url}/f/a.css?x=1&y=2`, isShared: true },
    { url: `${cdn.url}/f/a.woff2`, isShared: true },
  ]);
  expect(cdn.requests.map(({ url }) => url)).toEqual(['/f/a.css?x=1&y=2', '/f/a.woff2']);
  expect(site.read(catalogue.findForeign(`${cdn.url}/f/a.woff2#x`).path)).toContain('@font-face');

  await cdn.close();
  expect((await site.build(options)).catalogue.number).toBe(catalogue.number);
  await expect(site.build({ thirdParty: [`${cdn.url}/b.js`] })).rejects.toThrow(
    `Cannot download ${cdn.url}/b.js: connection refused`,
  );
});

const listedBy = ({ catalogue }) => [...catalogue.records].map(({ path }) => path);

test('files that look private are copied and named, and shared only when asked for', async () => {
  const odd = ['backup.sql', 'config.php', 'prod.env', 'credentials.json', 'a/index.html.bak'];
  odd.push('DUMP.SQL.gz', 'site-backup-2026.zip', 'notes.txt~', 'id_rsa', 'client_secret_1.json');
  const usual = ['env.js', 'secret-garden.html', 'slides.key', 'talks.zip', 'catalog.json'];
  const site = project(Object.fromEntries([...odd, ...usual].map((name) => [name, name])));
  const warnings = [];
  const built = await site.build({ onWarning: (text) => warnings.push(text) });
  expect(listedBy(built).sort()).toEqual(usual.map((name) => `/${name}`).sort());
  for (const name of odd)
    expect([site.read(name), warnings.join()]).toEqual([name, expect.stringContaining(name)]);
  expect(listedBy(await site.build({ share: ['/backup.sql'] }))).toContain('/backup.sql');
});

test('a folder that an .htaccess protects stops the build, until it is excluded', async () => {
  const guard = 'AuthType Basic\nRequire valid-user';
  const open = '<FilesMatch "\\.log$">\nRequire all denied\n</FilesMatch>\nRequire all granted';
  const site = project({
    ...FILES,
    'crew/.htaccess': guard,
    'crew/a/rota.txt': '',
    'talks/.htaccess': open,
  });
  await expect(site.build()).rejects.toThrow('/crew/.htaccess protects its folder');
  expect(fs.readdirSync(site.home)).toEqual([]);
  const listed = listedBy(await site.build({ exclude: ['/crew/*'] }));
  expect([listed.includes('/talks/a/'), listed.join().includes('crew')]).toEqual([true, false]);
  expect([site.read('crew/.htaccess'), site.read('talks/.htaccess')]).toEqual([guard, open]);
});

test("a host's own files are copied and not signed, and Git is told to change nothing", async () => {
  const site = project({ ...FILES, _headers: '/*\n  X-A: b', _redirects: '', '_app/a.js': '' });
  const { catalogue } = await site.build();
  expect(
    [...catalogue.records].map(({ path }) => path).filter((path) => path.startsWith('/_')),
  ).toEqual(['/_app/a.js']);
  expect(site.snapshot()).toMatchObject({
    _headers: '/*\n  X-A: b',
    '.nojekyll': '',
    '.gitattributes': '* -text\n',
  });

  fs.writeFileSync(join(site.out, '.gitattributes'), '* binary\n');
  for (let again = 0; again < 2; again++) await site.build();
  expect(site.read('.gitattributes')).toBe('* binary\n');
});

test("a site's own worker must have Hopcache in it, and one that imports it is found unasked", async () => {
  const plain = project({ ...FILES, 'sw.js': 'precacheAndRoute([])' });
  await expect(plain.build({ worker: 'sw.js' })).rejects.toThrow('has no Hopcache in it');

  const site = project({ ...FILES, 'sw.js': 'importScripts("hopcache/sw.js")' });
  await site.build();
  expect(site.read('sw.js')).toMatch(/^self\.HOPCACHE=.*\nimportScripts/);
  expect(site.read('hopcache/sw.js')).toBe('// worker');
  expect(site.snapshot()['hopcache-worker.js']).toBeUndefined();
});

test('the catalogue names the offline page, and what that loads', async () => {
  const site = project({
    ...FILES,
    'off/line.html': '<link rel=stylesheet href="../o.css"><a href="/talks/a/"></a>',
    'o.css': 'a{b:url(/o.png)}',
    'o.png': '',
  });
  const { catalogue } = await site.build({ offlinePage: '/off/line' });
  expect(catalogue.signed.content.offline).toEqual(['/off/line.html', '/o.css', '/o.png']);
});
