import { expect, test } from 'vitest';
import { placeOn } from './reply-route.ts';

/** For each forwarder between S and D, the nearest holder that it remembers, or `*` if it keeps a copy. */
function along(ids, isFromServer) {
  const route = [...ids];
  const forwarders = route.slice(1, -1).map((_, index) => {
    const packet = { path: route.slice(0, index + 1), route: route.slice(index + 2) };
    const { isMiddle, holders } = placeOn(packet, isFromServer, 4);
    return isMiddle ? '*' : holders.toSorted((a, b) => a.hops - b.hops)[0].holder;
  });
  return forwarders.join('');
}

test('a long route has three parts, which point to the replier, the middle and the requester', () => {
  expect(along('SabcdCefghD', false)).toBe('SSCC*CCDD');
});

test('a server is never remembered', () => {
  expect(along('SabcdCefghD', true)).toBe('DDCC*CCDD');
});

test('a short route has no middle', () => {
  expect(along('SabD', false)).toBe('SD');
});
