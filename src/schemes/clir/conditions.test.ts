import { expect, test } from 'vitest';
import { isWorthRedirecting } from './conditions.ts';

test.each([
  ['(a) the holder is nearer', 1, 2, 9, true],
  ['(a) the holder is as far', 2, 2, 1, false],
  ['(b) there is no route to the gateway', 9, undefined, 9, true],
  ['(c) the holder was nearer than a distant gateway', undefined, 3, 2, true],
  ['(c) the holder was as far', undefined, 3, 3, false],
  ['(c) the gateway is only two hops away', undefined, 2, 1, false],
])('condition 3%s', (_, toHolder, toGateway, remembered, isRedirected) => {
  expect(isWorthRedirecting(toHolder, toGateway, remembered)).toBe(isRedirected);
});
