import { expect, test } from 'vitest';
import { charactersLeft } from './length.ts';

test.each([
  ['', 1989],
  ['a'.repeat(1989), 0],
  ['я'.repeat(900), 94],
  ['茶'.repeat(670), -7],
  ['🙂'.repeat(500), -3],
])('the room that is left is counted in characters (%#)', (text, left) => {
  expect(charactersLeft(text, { text })).toBe(left);
});
