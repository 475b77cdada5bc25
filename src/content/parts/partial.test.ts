import { expect, test } from 'vitest';
import { generateSigner } from '../keys.ts';
import { byPath, signCatalogue, verifyCatalogue } from '../catalogue.ts';
import { headOf, signHead, verifyHead, wholeOf } from './head.ts';
import { PartialCatalogue } from './partial.ts';
import { treeOf } from './tree.ts';

const recordsOf = (count) =>
  Array.from({ length: count }, (_, at) => ({
    format: 1,
    path: `/${at % 7}/${at}`,
    version: 'a',
    ttlSeconds: 60 + at,
  })).sort(byPath);

async function published(records) {
  const signer = await generateSigner();
  const tree = await treeOf(records);
  const whole = await signCatalogue(signer, 5, records, undefined, ['/0/*'], {}, (content) =>
    signHead(signer, content, tree),
  );
  const asked = [];
  const read = async (name) => (asked.push(name), JSON.stringify(tree.parts.get(name)));
  const head = JSON.parse(JSON.stringify(headOf(whole, tree)));
  return { site: signer.publicKey, tree, whole, head, read, asked };
}

test.each([
  [300, 1],
  [10_000, 2],
])(
  'among %i records, one is proved or disproved by the head and %i parts',
  async (count, depth) => {
    const { site, head, read, asked } = await published(recordsOf(count));
    const catalogue = new PartialCatalogue(await verifyHead(site, head));
    expect([catalogue.knows('/3/10'), catalogue.shortestTtlSeconds]).toEqual([false, 60]);
    expect(await catalogue.cover(['/3/10', '/3/10!', '/'], read)).toBe(true);
    expect(asked).toHaveLength(depth);
    expect([catalogue.get('/3/10').ttlSeconds, catalogue.get('/3/10!')]).toEqual([70, undefined]);
    expect(catalogue.knows('/6/6')).toBe(false);
  },
);

test('all the parts make the very catalogue that an earlier release can verify', async () => {
  const { site, head, read, whole } = await published(recordsOf(10_000));
  const records = await new PartialCatalogue(head).readAll(read);
  expect((await verifyCatalogue(site, wholeOf(head, records))).signed).toEqual(whole.signed);
});

test('a changed, added or removed record changes about one part on each level', async () => {
  const records = recordsOf(10_000);
  const { parts } = await treeOf(records);
  for (const changed of [
    records.with(4000, { ...records[4000], version: 'b' }),
    records.toSpliced(17, 1),
    [...records, { ...records[0], path: '/2/new' }].sort(byPath),
  ]) {
    const names = [...(await treeOf(changed)).parts.keys()].filter((name) => !parts.has(name));
    expect(names).toHaveLength(2);
  }
});

test('a changed head or part is refused', async () => {
  const { site, head, read } = await published(recordsOf(300));
  const catalogue = new PartialCatalogue(head);
  const forged = async (name) => (await read(name)).replaceAll('"a"', '"b"');
  expect([await catalogue.cover(['/3/10'], forged), catalogue.get('/3/10')]).toEqual([
    false,
    undefined,
  ]);
  const shorter = { ...head, content: { ...head.content, index: head.content.index.slice(1) } };
  expect([await verifyHead(site, shorter), await verifyHead(site, null)]).toEqual([
    'bad-signature',
    'malformed',
  ]);
});
