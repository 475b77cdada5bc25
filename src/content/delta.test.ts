import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Catalogue, signCatalogue } from './catalogue.ts';
import { deltaFor, openDelta, sketchesOf } from './delta.ts';
import { generateSigner } from './keys.ts';
import { Sketch } from './sketch.ts';
import { pages, testPublisher } from './test-catalogues.ts';

function deltaBetween(old, next) {
  for (const sketch of sketchesOf(old)) {
    const delta = deltaFor(Sketch.parse(sketch), next);
    if (delta) return delta;
  }
}

const publisher = await testPublisher();
const first = await publisher.release(pages(300));
const second = await publisher.release({ '/talks/7.html': 'moved', '/talks/8.html': null });

test('a delta holds only what differs, and leads from any release to any other', async () => {
  const path = fc.nat(320).map((at) => `/talks/${at}.html`);
  const changes = fc.dictionary(path, fc.constantFrom('first', 'other', null), { maxKeys: 40 });
  const releases = [first, second];
  for (const each of fc.sample(changes, { seed: 1, numRuns: 8 })) {
    releases.push(await publisher.release(each));
  }
  for (const old of releases) {
    for (const next of releases) {
      const delta = deltaBetween(old, next);
      const news = [...next.records].filter((each) => old.get(each.path)?.version !== each.version);
      expect(delta.content.records).toEqual(news);
      const opened = (await openDelta(old, JSON.stringify(delta))) as Catalogue;
      expect(JSON.stringify(opened.signed)).toBe(JSON.stringify(next.signed));
    }
  }
});

test('a change of lifetime alone is a change', async () => {
  const signer = await generateSigner();
  const [record, ...rest] = first.records;
  const old = await signCatalogue(signer, 1, [record, ...rest]);
  const next = await signCatalogue(signer, 2, [{ ...record, ttlSeconds: 1 }, ...rest]);
  expect(await openDelta(old, JSON.stringify(deltaBetween(old, next)))).toEqual(next);
});

test.each([
  ['withholds a correction', (delta) => (delta.content.records = [])],
  ['withholds a removal', (delta) => delta.drop.pop()],
  ['alters a record', (delta) => (delta.content.records[0].blocks = ['other'])],
  ['adds a record', (delta) => delta.content.records.push({ path: '/advert' })],
  ['raises the number', (delta) => delta.content.number++],
])('a delta that %s is refused', async (_name, tamper) => {
  const delta = structuredClone(deltaBetween(first, second));
  tamper(delta);
  expect(await openDelta(first, JSON.stringify(delta))).toBe('bad-signature');
});

test.each(['', 'null', '{}', '{"drop":[null]}', '{"drop":[],"content":{"records":[null]}}'])(
  'the delta %j is malformed',
  async (text) => expect(await openDelta(first, text)).toBe('malformed'),
);

test('text that is no sketch is refused, and noise yields no delta', () => {
  for (const text of ['', 'A', 'A'.repeat(16), '*'.repeat(64)]) {
    expect(Sketch.parse(text)).toBeUndefined();
  }
  const noise = fc.uint8Array({ minLength: 768, maxLength: 768 });
  const property = fc.property(noise, (bytes) => !deltaFor(new Sketch(64, bytes), first));
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a sketch that holds an item in only some of its cells does not drain for ever', () => {
  const bytes = new Uint8Array(768);
  new Sketch(64, bytes).toggle([1, 2]);
  expect(new Sketch(64, bytes.fill(0, 384)).drain()).toBeUndefined();
});
