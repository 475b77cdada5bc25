import { expect, test } from 'vitest';
import { agreementTable } from './agreement.ts';
import { figuresOf, planTrial, runOurs } from './trial.ts';

test("ns-2's requests are counted by the simulator's rule", () => {
  const requests = [5, 11, 12, 13, 19, 19.5].map((at) => ({ at, asker: 0, server: 1 }));
  // Too early; answered twice; too late; never; still open; answered just before the end.
  const output = [
    [0, 5.1],
    [1, 11.1],
    [1, 11.9],
    [2, 15.5],
    [5, 19.8],
  ]
    .map((line) => `answered ${line.join(' ')}`)
    .join('\n');
  const figures = figuresOf(output, 40, requests, { warmUp: 10, duration: 20, timeout: 3 });
  expect(figures).toEqual({ success: 0.5, delayMs: expect.closeTo(200), routingPerRequest: 10 });
});

test('a change to our model changes neither the requests nor their servers', () => {
  const trial = planTrial({ nodes: 20, interval: 5, duration: 30, warmUp: 0 }, 1);
  const { requests } = runOurs(trial);
  expect(new Set(requests.map(({ server }) => server))).toEqual(new Set([20, 21]));
  expect(runOurs(trial, { routing: 'hopcache', arp: false }).requests).toEqual(requests);
});

test('a gap beyond its limit is shown as missed', () => {
  const runs = (success, delayMs, routingPerRequest) => [{ success, delayMs, routingPerRequest }];
  const ns2 = runs(0.9, 100, 50);
  const { rows } = agreementTable([{ ns2, aodv: runs(0.86, 119, 39), hopcache: ns2 }]);
  expect(rows.map((row) => row[4])).toEqual(['−0.040, missed', '+19%, met', '−22%, missed']);
});
