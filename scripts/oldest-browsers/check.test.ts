import { expect, test } from 'vitest';
import { faultsIn } from './check.js';

const IOS_15 = { safari: '15.4' };

test.each([
  ['a.js', 'name.match(/(?<=^|\\s)a/)', /lookbehind/i],
  ['a.js', 'crypto.getRandomValues(new Uint8Array(4)).toHex()', /toHex/],
  ['a.js', 'Promise.withResolvers()', /withResolvers/],
  ['a.js', 'new CompressionStream("gzip")', /CompressionStream/],
  ['a.css', 'p { color: color-mix(in srgb, var(--a), red) }', /color-mix/],
])('%s with %s is too new for iOS 15', (file, source, named) => {
  expect(faultsIn({ [file]: source }, IOS_15).join()).toMatch(named);
});

test('what the oldest browser has, or what stands behind @supports, passes', () => {
  const files = {
    'a.js': '[1].at(-1); structuredClone({}); URL.createObjectURL(new Blob())',
    'a.css':
      '@supports (color: color-mix(in srgb, red, red)) { p { color: color-mix(in srgb, var(--a), red) } }',
  };
  expect(faultsIn(files, IOS_15)).toEqual([]);
});
