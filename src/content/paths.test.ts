import fc from 'fast-check';
import { expect, test } from 'vitest';
import { documentPath, documentPathOfUrl, urlPathOf } from './paths.ts';

test("any file's URL leads back to its document, through a browser's URL parser", () => {
  const name = fc
    .oneof(fc.string({ minLength: 1 }), fc.string({ unit: 'grapheme', minLength: 1 }))
    .filter((each) => !each.startsWith('.') && !each.includes('/'));
  const property = fc.property(fc.array(name, { minLength: 1, maxLength: 3 }), (names) => {
    const path = documentPath(`/${names.join('/')}`);
    const { pathname } = new URL(urlPathOf(path), 'https://site.example');
    expect(documentPathOfUrl(pathname)).toBe(path);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('only a whole last name of index.html stands for its folder', () => {
  expect(documentPath('/a/index.html')).toBe('/a/');
  expect(documentPath('/a/my-index.html')).toBe('/a/my-index.html');
  expect(documentPath('/index.html/a')).toBe('/index.html/a');
});
