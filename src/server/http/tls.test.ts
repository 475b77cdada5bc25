import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { certificate, key, newPair, PKCS8, privateKey } from '../fixtures/test-certificate.ts';
import { folderOf, siteOf } from '../fixtures/test-site.ts';
import { loadTls } from './tls.ts';

const cert = certificate('2049');

function pathsOf(certFile, keyFile) {
  const folder = folderOf({ 'tls.crt': certFile, 'tls.key': keyFile });
  return { certPath: join(folder, 'tls.crt'), keyPath: join(folder, 'tls.key') };
}

test('a site is served over HTTPS, and a copy of the TLS key is not', async () => {
  const files = { 'a.txt': 'Hello', 'notes.txt': `Key:\r\n${key.replaceAll('\n', '\r\n')}` };
  const site = await siteOf(files, { tls: pathsOf(cert, key) });
  for (const headers of [{}, { connection: 'Upgrade', upgrade: 'h2c' }]) {
    const [response] = await once(get(`${site.url}a.txt`, { ca: cert, headers }), 'response');
    expect(await text(response)).toBe('Hello');
  }
  expect(site.catalogue().get('/notes.txt')).toBeUndefined();
});

test.each([
  ['in UTF-16', (pem) => Buffer.from(`\uFEFF${pem}`, 'utf16le')],
  ['on one line', (pem) => pem.replaceAll('\n', ' ')],
  ['together in one file', () => key + cert],
])('a certificate and key saved %s are read', async (_name, save) => {
  const { context } = await loadTls(pathsOf(save(cert), save(key)), vi.fn());
  expect(context).toEqual({ cert, key });
});

test.each([
  ['is not a PEM certificate', key, cert],
  ['is not a private key', cert, ''],
  ['is not the key of', cert, newPair().privateKey.export(PKCS8)],
  ['is not the key of', cert, generateKeyPairSync('ed25519').privateKey.export(PKCS8)],
  ['passphrase', cert, privateKey.export({ ...PKCS8, cipher: 'aes-128-cbc', passphrase: 'a' })],
])('a wrong file is named: %s', async (cause, certFile, keyFile) => {
  await expect(loadTls(pathsOf(certFile, keyFile), vi.fn())).rejects.toThrow(cause);
});

test('an expired certificate gets a warning', async () => {
  const warn = vi.fn();
  await loadTls(pathsOf(certificate('2001'), key), warn);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/expired on Jan +1 .* 2001/));
});

test('a renewed certificate is taken up by itself, and a broken one is not', async () => {
  const tls = pathsOf(cert, key);
  const site = await siteOf({ 'index.html': '' }, { tls });
  const expiry = async () => {
    const [{ socket }] = await once(
      get(site.url, { rejectUnauthorized: false, agent: false }),
      'response',
    );
    return socket.getPeerCertificate().valid_to;
  };
  writeFileSync(tls.certPath, 'half of a certif');
  await site.reload();
  expect([await expiry(), site.warnings.at(-1)]).toEqual([
    expect.stringContaining('2049'),
    expect.stringContaining('stays in use'),
  ]);
  writeFileSync(tls.certPath, certificate('2048'));
  await expect.poll(expiry, { timeout: 20_000, interval: 200 }).toContain('2048');
});
