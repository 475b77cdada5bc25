import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderOf } from '../../server/fixtures/test-site.ts';
import { runAll, runsOf } from './pool.ts';

/** Threads that answer with `body`. `e2e/sim-worker.spec.ts` runs the real, built ones. */
const scriptOf = (body) =>
  join(
    folderOf({
      'thread.mjs': `import { parentPort, threadId } from 'node:worker_threads';
        parentPort.on('message', ({ job, seed }) => { ${body} });`,
    }),
    'thread.mjs',
  );

test('results keep the order of the runs, though the first run ends last', async () => {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const script = scriptOf(`
    if (seed === 1) Atomics.wait(job.gate, 0, 0);
    parentPort.postMessage({ seed });`);
  const ended = [];
  const onRun = ({ seed }) => {
    if (ended.push(seed) < 3) return;
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  };
  const measured = await runAll(runsOf({ gate }, 4), { threads: 2, script, onRun });
  expect(ended).toEqual([2, 3, 4, 1]);
  expect(measured.map(({ seed }) => seed)).toEqual([1, 2, 3, 4]);
});

test('a fault in one run ends the batch, without waiting for the others', async () => {
  const script = scriptOf(`if (seed === 2) throw new Error('broken'); for (;;);`);
  await expect(runAll(runsOf({}, 4), { threads: 2, script })).rejects.toThrow('broken');
});
