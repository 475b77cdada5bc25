import { expect, test } from '@playwright/test';
import { planTrial, runNs2, runOurs } from '../reproduce/ns2/trial.ts';

// Both simulators are seeded, so the figures are the same on every run.
test("the simulator's radio and AODV agree with ns-2 @long", async () => {
  test.setTimeout(300_000);
  const trial = planTrial({ nodes: 50, interval: 50, duration: 1100, warmUp: 100 }, 1);
  const ours = runOurs(trial);
  const theirs = await runNs2(trial, ours);
  expect(Math.abs(ours.figures.success - theirs.success)).toBeLessThan(0.03);
  for (const name of ['delayMs', 'routingPerRequest'])
    expect(Math.abs(ours.figures[name] / theirs[name] - 1)).toBeLessThan(0.2);
});
