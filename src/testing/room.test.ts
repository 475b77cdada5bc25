import { expect, test } from 'vitest';
import { checkRoomFor } from './room.ts';

test('cores and memory each bound a crowd, and the message says how far', () => {
  expect(() => checkRoomFor(32, { cores: 2, freeBytes: 8e9 })).not.toThrow();
  expect(() => checkRoomFor(33, { cores: 2, freeBytes: 8e9 })).toThrow('about 32 browsers, not 33');
  expect(() => checkRoomFor(21, { cores: 8, freeBytes: 1e9 })).toThrow('8 cores and 1.0 GB free');
});
