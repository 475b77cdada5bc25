import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { DEFAULT_KEY_PATH, loadKey } from './key-file.ts';
import { folderOf, siteOf, writeFiles } from '../fixtures/test-site.ts';

const PKCS8 = { type: 'pkcs8', format: 'pem' } as const;
const { privateKey, publicKey } = generateKeyPairSync('ed25519');
const pem = String(privateKey.export(PKCS8));
const ecKey = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;

const keyFile = (content) => join(folderOf({ 'key.pem': content }), 'key.pem');

/** What `git add .` would take. */
function committable(folder: string) {
  const git = (...args) => execFileSync('git', args, { cwd: folder, encoding: 'utf8' });
  git('init', '--quiet');
  return git('ls-files', '--others', '--exclude-standard').split('\n').filter(Boolean);
}

test('the first run makes a key that only its owner can read, and later runs keep it', async () => {
  const path = join(folderOf(), 'new', 'key.pem');
  const warn = vi.fn();
  const racing = await Promise.all([loadKey(path, warn), loadKey(path, warn)]);
  const { signer } = await loadKey(path, warn);
  for (const first of racing) expect(first.signer.publicKey).toBe(signer.publicKey);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(warn).not.toHaveBeenCalled();
});

test.each([
  [DEFAULT_KEY_PATH, ['index.html']],
  ['my [site] key', ['.gitignore', 'index.html']],
])('a key at %s in the served folder is neither served nor committed', async (name, committed) => {
  const folder = folderOf({ 'index.html': '' });
  committable(folder);
  const site = await siteOf(folder, { keyPath: join(folder, name) });
  expect((await site.refresh()).signed.content.records).toMatchObject([{ path: '/' }]);
  expect((await site.get(encodeURI(`/${name}`))).status).toBe(404);
  expect(committable(folder)).toEqual(committed);
});

test('a restored key is kept out of commits again, and a loose mode is pointed out', async () => {
  const folder = folderOf({ [DEFAULT_KEY_PATH]: pem });
  const path = join(folder, DEFAULT_KEY_PATH);
  const warn = vi.fn();
  chmodSync(path, 0o644);
  await loadKey(path, warn);
  expect(committable(folder)).toEqual([]);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('chmod 600'));
});

test('no copy of the key is served, nor any other key file', async () => {
  const site = await siteOf({ 'index.html': '' }, { keyPath: keyFile(pem) });
  writeFiles(site.folder, {
    'notes.txt': `${'x'.repeat(256 * 1024 - 60)}${pem}`,
    'notes-utf16.txt': Buffer.from(`\uFEFFKey: ${pem}`, 'utf16le'),
    'key.der': privateKey.export({ type: 'pkcs8', format: 'der' }),
    'key.json': JSON.stringify(privateKey.export({ format: 'jwk' })),
    'last-year': ecKey.export(PKCS8),
    'bundle.pem': `Bag Attributes\n${ecKey.export(PKCS8)}`,
    'public.pem': publicKey.export({ type: 'spki', format: 'pem' }),
    'tutorial.html': `<pre>${ecKey.export(PKCS8)}</pre>`,
  });
  const { records } = (await site.refresh()).signed.content;
  expect(records.map(({ path }) => path)).toEqual(['/', '/public.pem', '/tutorial.html']);
  expect(site.warnings).toContain('Skipped /notes.txt: it holds a private key.');
});

test.each([
  ['a byte-order mark and CRLF', `\uFEFF${pem.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${pem}`, 'utf16le')],
  ['indentation', pem.replace(/^/gm, '    ')],
  ['escaped line ends', JSON.stringify(pem)],
])('a key saved with %s is the same key', async (_name, content) => {
  const { signer } = await loadKey(keyFile(content), vi.fn());
  expect(signer.publicKey).toBe(publicKey.export({ format: 'jwk' }).x);
});

test.each([
  ['is not a private key', ''],
  ['is not a private key', publicKey.export({ type: 'spki', format: 'pem' })],
  ['is damaged', pem.replace('MC4C', '')],
  ['is of type EC, not Ed25519', ecKey.export(PKCS8)],
  ['has a passphrase', privateKey.export({ ...PKCS8, cipher: 'aes-128-cbc', passphrase: 'a' })],
])('a key that %s is refused, and left as it is', async (cause, content) => {
  const path = keyFile(content);
  const warn = vi.fn();
  await expect(loadKey(path, warn)).rejects.toThrow(`The key ${path} ${cause}`);
  expect(readFileSync(path, 'utf8')).toBe(content);
  expect(warn).not.toHaveBeenCalled();
});
