import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Catalogue, openCatalogue, signCatalogue } from './catalogue.ts';
import { generateSigner, sign } from './keys.ts';
import { createRecord } from './record.ts';

const publisher = await generateSigner();
const headers = { 'content-type': 'text/html' };
const records = await Promise.all(
  ['/talks/', '/', '/about.html', '/café menu.pdf'].map((path) =>
    createRecord({ path, status: 200, headers, size: 1, blocks: ['hash'], ttlSeconds: 60 }),
  ),
);
const catalogue = await signCatalogue(publisher, 7, records);
const text = JSON.stringify(catalogue.signed);
const open = (received: string) => openCatalogue(publisher.publicKey, received);

async function signedAs(content, purpose = 'catalogue') {
  const signature = await sign(publisher, purpose as 'catalogue', JSON.stringify(content));
  return JSON.stringify({ signature, content });
}

test("a catalogue opens with its publisher's key, even after a host has indented it", async () => {
  expect(await open(text)).toEqual(catalogue);
  expect(await open(JSON.stringify(catalogue.signed, null, 2))).toEqual(catalogue);
});

test('the order in which records were made does not change the catalogue', async () => {
  expect((await signCatalogue(publisher, 7, records.toReversed())).signed).toEqual(
    catalogue.signed,
  );
});

test("a stranger's catalogue is refused, even under the publisher's name", async () => {
  const stranger = { ...(await generateSigner()), publicKey: publisher.publicKey };
  const forged = await signCatalogue(stranger, 8, records);
  expect(await open(JSON.stringify(forged.signed))).toBe('bad-signature');
});

test('a signature made for another purpose is void', async () => {
  expect(await open(await signedAs(catalogue.signed.content, 'record'))).toBe('bad-signature');
});

test.each([
  ['a higher number', (content) => content.number++],
  ['a record removed', (content) => content.records.pop()],
  ['another block hash', (content) => (content.records[0].blocks[0] = 'other')],
  ['another header', (content) => (content.records[0].headers.refresh = '0')],
  ['a longer life', (content) => content.records[0].ttlSeconds++],
])('a catalogue with %s is refused', async (_name, tamper) => {
  const signed = JSON.parse(text);
  tamper(signed.content);
  expect(await open(JSON.stringify(signed))).toBe('bad-signature');
});

test('no change of one character opens as other content, or throws', async () => {
  const character = fc.string({ minLength: 0, maxLength: 1 });
  const property = fc.asyncProperty(fc.nat(text.length - 1), character, async (at, other) => {
    const opened = await open(text.slice(0, at) + other + text.slice(at + 1));
    if (opened instanceof Catalogue)
      expect(opened.signed.content).toEqual(catalogue.signed.content);
    else expect(['malformed', 'bad-signature']).toContain(opened);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([
  '',
  '<!doctype html>',
  'null',
  '[]',
  '{"signature":1,"content":{}}',
  '{"signature":""}',
])('%j is malformed', async (received) => expect(await open(received)).toBe('malformed'));

test('a later format is named, and a record in a later format is passed over', async () => {
  const { content } = catalogue.signed;
  expect(await open(await signedAs({ ...content, format: 2 }))).toBe('unknown-format');
  const mixed = { ...content, records: [{ ...records[0], format: 3 }, records[1]] };
  const opened = (await open(await signedAs(mixed))) as Catalogue;
  expect([opened.get('/talks/'), opened.get('/')]).toEqual([undefined, records[1]]);
});

test.each([
  ['/index.html', '/'],
  ['/talks/index.html', '/talks/'],
  ['/about', '/about.html'],
  ['/caf%C3%A9%20menu.pdf', '/café menu.pdf'],
  ['/cafe%CC%81%20menu.pdf', '/café menu.pdf'],
  ['/talks%2F', undefined],
  ['/caf%E9%20menu.pdf', undefined],
  ['/ABOUT.html', undefined],
])('%s finds %s', (pathname, path) => {
  expect(catalogue.find(pathname)?.path).toBe(path);
});
