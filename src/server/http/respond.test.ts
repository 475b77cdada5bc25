import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BLOCK_BYTES } from '../../content/record.ts';
import { siteOf } from '../fixtures/test-site.ts';

const digits = { 'a.txt': '0123456789' };

test('a known ETag gets 304, and another gets the body', async () => {
  const site = await siteOf(digits);
  const { etag } = (await site.get('/a.txt')).headers;
  for (const tags of [etag, `W/${etag}`, `"other", ${etag}`, '*']) {
    const reply = await site.get('/a.txt', { 'if-none-match': tags });
    expect(reply).toMatchObject({ status: 304, text: '', headers: { etag } });
  }
  expect((await site.get('/a.txt', { 'if-none-match': '"other"' })).status).toBe(200);
  expect((await site.get('/a.txt', { 'if-match': '"other"' })).status).toBe(412);
});

test('HEAD has the headers of GET, and no body', async () => {
  const site = await siteOf({ 'index.html': 'Hello' });
  const { headers } = await site.get('/');
  const head = await site.get('/', {}, 'HEAD');
  expect(head).toMatchObject({ text: '', headers: { ...headers, date: expect.any(String) } });
  expect(headers['cache-control']).toBe('no-cache');
});

test.each([
  ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
  ['bytes=7-', 206, '789', 'bytes 7-9/10'],
  ['bytes=-2', 206, '89', 'bytes 8-9/10'],
  ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
  ['bytes=-99', 206, '0123456789', 'bytes 0-9/10'],
  ['bytes=10-', 416, 'That range is outside the document.\n', 'bytes */10'],
  ['bytes=0-1,5-6', 200, '0123456789', undefined],
  ['bytes=one-two', 200, '0123456789', undefined],
  ['lines=1-2', 200, '0123456789', undefined],
])('Range: %s gets %i', async (range, status, text, extent) => {
  const reply = await (await siteOf(digits)).get('/a.txt', { range });
  expect(reply).toMatchObject({ status, text });
  expect(reply.headers['content-range']).toBe(extent);
});

test('a download resumes only if the document is still the same', async () => {
  const site = await siteOf(digits);
  const { etag } = (await site.get('/a.txt')).headers;
  const resume = (tag) => site.get('/a.txt', { range: 'bytes=5-', 'if-range': tag });
  expect((await resume(etag)).text).toBe('56789');
  expect((await resume('"older"')).text).toBe('0123456789');
});

test('any range of a page counts the page script, across blocks too', async () => {
  const numbers = Array.from({ length: 60_000 }, (_, index) => index).join(' ');
  const site = await siteOf({ 'index.html': `<!doctype html><head></head>${numbers}` });
  const { body: whole } = await site.get('/');
  const place = fc.oneof(fc.nat(100), fc.integer({ min: BLOCK_BYTES - 2, max: BLOCK_BYTES + 2 }));
  const property = fc.asyncProperty(place, place, async (a, b) => {
    const [first, last] = [Math.min(a, b), Math.max(a, b)];
    const { body } = await site.get('/', { range: `bytes=${first}-${last}` });
    return body.equals(whole.subarray(first, last + 1));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('text is compressed for a client that asks, but a range or an image is not', async () => {
  const text = 'tide '.repeat(500);
  const site = await siteOf({ 'a.txt': text, 'a.png': text });
  const asks = { 'accept-encoding': 'gzip, br' };
  const { body, headers } = await site.get('/a.txt', asks);
  expect(String(gunzipSync(body))).toBe(text);
  expect(headers).toMatchObject({ vary: 'Accept-Encoding', etag: expect.stringMatching(/^W\//) });
  expect((await site.get('/a.txt', { ...asks, range: 'bytes=0-3' })).text).toBe('tide');
  expect((await site.get('/a.txt', { 'accept-encoding': 'gzip;q=0' })).text).toBe(text);
  expect((await site.get('/a.png', asks)).text).toBe(text);
});
