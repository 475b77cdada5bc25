import { expect, test } from 'vitest';
import { SearchWindow } from './search-window.ts';

function windowOf() {
  const window = new SearchWindow();
  const open = new Map<string, () => void>();
  const enter = (name: string, rank = () => 1) =>
    window.enter({ key: name[0], bytes: 200_000, rank }).then((leave) => open.set(name, leave));
  const leave = async (name: string) => (open.get(name)(), open.delete(name), await 0);
  return { window, enter, leave, names: async () => (await 0, [...open.keys()].join(' ')) };
}

test('searches wait for room, and go by the rank that they have when it is free', async () => {
  const { enter, leave, names } = windowOf();
  let rank = 2;
  for (const name of ['a', 'b', 'c']) void enter(name);
  void enter('d', () => rank);
  expect(await names()).toBe('a b');
  rank = 0;
  await leave('a');
  expect(await names()).toBe('b d');
});

test('searches for one document run together, until it is on its way', async () => {
  const { window, enter, leave, names } = windowOf();
  for (const name of ['a1', 'a2']) void enter(name);
  window.noteComing('a');
  void enter('a3');
  expect(await names()).toBe('a1 a2');
  await leave('a1');
  await leave('a2');
  expect(await names()).toBe('a3');
});
