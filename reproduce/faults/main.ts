import { Command } from 'commander';
import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { wholeNumber } from '../../src/cli/flags.ts';
import { showProgress } from '../../src/cli/progress.ts';
import { trySeed, type Verdict } from './checkers.ts';

const BATCH = 200;

/** Gives a process of its own one batch after another. */
function work(batches: number[][], onBatch: (verdicts: Verdict[]) => void): Promise<void> {
  const child = fork(fileURLToPath(import.meta.url));
  const next = (): unknown =>
    batches[0] ? child.send(batches.shift() as number[]) : child.disconnect();
  child.on('message', (verdicts: Verdict[]) => {
    onBatch(verdicts);
    next();
  });
  next();
  return new Promise((resolve, reject) => {
    child.once('exit', (status) =>
      status === 0 ? resolve() : reject(new Error(`A process ended with ${status}.`)),
    );
  });
}

async function main(): Promise<void> {
  const { seeds, from, threads } = new Command('npm run faults --')
    .description('Runs every scheme through seeded faults. A failure prints its seed.')
    .option('--seeds <number>', 'how many', wholeNumber([1, 1e7]), 100_000)
    .option('--from <seed>', 'the first', wholeNumber([0, 2 ** 31]), 1)
    .option(
      '--threads <number>',
      'processes at once',
      wholeNumber([1, 1024]),
      availableParallelism(),
    )
    .parse()
    .opts<{ seeds: number; from: number; threads: number }>();
  const batches = Array.from({ length: Math.ceil(seeds / BATCH) }, (_, batch) =>
    Array.from(
      { length: Math.min(BATCH, seeds - batch * BATCH) },
      (_, at) => from + batch * BATCH + at,
    ),
  );
  const advance = showProgress(seeds);
  let [answered, failed] = [0, 0];
  const onBatch = (verdicts: Verdict[]): void => {
    for (const verdict of verdicts) {
      answered += verdict.answered;
      if (verdict.failure) console.log(verdict.failure);
      failed += Number(verdict.failure !== undefined);
      advance();
    }
  };
  await Promise.all(Array.from({ length: threads }, () => work(batches, onBatch)));
  console.log(
    `${failed} of ${seeds} seeds failed. ${answered} requests crossed a link during the faults.`,
  );
  if (failed > 0) console.log('To run one again: npm run faults -- --seeds 1 --from <seed>');
  process.exitCode = Number(failed > 0);
}

if (process.send) process.on('message', (seeds: number[]) => process.send?.(seeds.map(trySeed)));
else await main();
