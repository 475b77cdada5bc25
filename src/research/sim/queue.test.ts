import { expect, test } from 'vitest';
import { seededRandom } from '../../core/random.ts';
import { EventQueue } from './queue.ts';

test('tasks run by time, and ties in the order of scheduling, however far ahead they were set', () => {
  const queue = new EventQueue();
  const random = seededRandom(1);
  const ran = [];
  let count = 0;
  const schedule = () => {
    const order = count++;
    queue.after(Math.floor(60 * random()), () => {
      ran.push([queue.now, order]);
      if (count < 5000) schedule();
    });
  };
  for (let task = 0; task < 500; task++) schedule();
  queue.runUntil(1e6);
  expect(ran).toHaveLength(5000);
  expect(ran).toEqual(ran.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
  expect(queue.nextAt).toBe(Infinity);
});
