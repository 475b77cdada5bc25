import { expect, test } from 'vitest';
import { codeIn, codeOf, readCode } from './plan-code.ts';

const sessions = Array.from({ length: 2000 }, (_, n) => ({ id: `talk-${n}` }));

test('a plan comes back whole, and what this programme lacks is counted', () => {
  const plan = sessions.filter((_, n) => n % 20 === 0);
  const code = codeIn(`See https://a.example/#/plan/${codeOf(plan)}, thanks`);
  expect(readCode(code, sessions)).toEqual({ entries: plan, unknown: 0 });
  expect(readCode(code, sessions.slice(1)).unknown).toBe(1);
});

test('a code that is cut short is no plan', () => {
  const code = codeOf(sessions.slice(0, 3));
  for (let length = 0; length < code.length; length++)
    expect(readCode(code.slice(0, length), sessions)).toBeUndefined();
});

test('a link of format 1 keeps its meaning', () => {
  expect(readCode('1rdkn6x-z', [{ id: 'mud' }, { id: 'kelp' }]).entries).toEqual([{ id: 'kelp' }]);
});
