import { expect, test } from 'vitest';
import { streamsOf } from '../chance.ts';
import { EventQueue } from '../queue.ts';
import { Wifi } from './wifi.ts';

const wifiOf = (settings) =>
  new Wifi({
    settings: { wifiMegabits: 100, loss: 0, latencyMs: 20, ...settings },
    clock: new EventQueue(),
    streams: streamsOf(1),
    ids: ['a', 'b', 'c', 'd'],
  });

test('each packet crosses twice, and waits for those of other senders', () => {
  const wifi = wifiOf();
  // 160 ms, and 8% for the headers.
  expect(wifi.send(0, 1, 1e6, 0)).toBeCloseTo(173, 0);
  expect(wifi.send(2, 3, 1e6, 0)).toBeCloseTo(346, 0);
});

test('traffic that nothing waits for takes half of the channel until it is through', () => {
  const wifi = wifiOf();
  wifi.spend(1e6);
  expect(wifi.send(0, 1, 1e6, 0)).toBeCloseTo(346, 0);
  expect(wifi.send(0, 1, 1e6, 0)).toBeCloseTo(519, 0);
});

test('a lost packet comes late, and holds up the later ones on its own link only', () => {
  const wifi = wifiOf({ wifiMegabits: 'inf', loss: 0.1 });
  const times = Array.from({ length: 100 }, () => wifi.send(0, 1, 100, 0));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(times.at(-1)).toBeGreaterThanOrEqual(400);
  expect(wifi.send(2, 3, 100, 0)).toBe(0);
});
