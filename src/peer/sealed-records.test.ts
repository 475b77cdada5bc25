import { expect, test, vi } from 'vitest';
import { SealedRecords } from './sealed-records.ts';

const record = (path, version, signedAt) => ({ path, version, seal: { signedAt } });

test('a later record supersedes an earlier version, and a neighbour cannot bring that back', () => {
  const superseded = vi.fn();
  const records = new SealedRecords({ isHeld: () => true, superseded });
  for (const [version, at] of [
    ['one', 1],
    ['one', 2],
    ['two', 3],
    ['one', 2],
  ])
    records.offer(record('/a', version, at));
  expect(records.get('/a').version).toBe('two');
  expect(superseded.mock.calls).toEqual([[record('/a', 'one', 2)]]);
});

test('a flood of records pushes out none whose document is stored', () => {
  const records = new SealedRecords({ isHeld: (path) => path === '/held', superseded() {} });
  records.offer(record('/held', 'v', 1));
  for (let at = 0; at < 10_000; at++) records.offer(record(`/?${at}`, 'v', 1));
  expect(['/held', '/?0', '/?9999'].map((path) => records.get(path) !== undefined)).toEqual([
    true,
    false,
    true,
  ]);
});
