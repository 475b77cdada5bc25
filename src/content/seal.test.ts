import { expect, test } from 'vitest';
import { signCatalogue } from './catalogue.ts';
import { generateSigner } from './keys.ts';
import { createRecord } from './record.ts';
import { openSealed, sealRecord } from './seal.ts';

const [publisher, stranger] = [await generateSigner(), await generateSigner()];
const facts = { path: '/a?b=1', status: 200, headers: {}, size: 0, ttlSeconds: 5, blocks: [] };
const sealed = await sealRecord(publisher, await createRecord(facts), 7);

test('a sealed record survives JSON', async () => {
  expect(await openSealed(publisher.publicKey, JSON.parse(JSON.stringify(sealed)))).toEqual(sealed);
});

test.each([
  ['another path', { ...sealed, path: '/a?b=2' }],
  ['a longer life', { ...sealed, ttlSeconds: 6 }],
  ['a later time', { ...sealed, seal: { ...sealed.seal, signedAt: 8 } }],
  ['one more field', { ...sealed, retired: true }],
  ["a stranger's seal", await sealRecord(stranger, await createRecord(facts), 7)],
  ['no seal', await createRecord(facts)],
  ['nothing', null],
])('a record with %s is refused', async (_name, data) => {
  expect(await openSealed(publisher.publicKey, data)).toBeUndefined();
});

test('only a live catalogue of the same key admits it, and not where it is excluded', async () => {
  const admits = async (signer, live) =>
    (await signCatalogue(signer, 1, [], undefined, [], { live })).admits(sealed);
  expect(await admits(publisher, { exclude: [] })).toBe(true);
  expect(await admits(publisher, { exclude: ['/a'] })).toBe(false);
  expect(await admits(publisher, undefined)).toBe(false);
  expect(await admits(stranger, { exclude: [] })).toBe(false);
});
