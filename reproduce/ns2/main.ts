import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { wholeNumber } from '../../src/cli/flags.ts';
import { say } from '../../src/cli/output.ts';
import { exitStatusOf } from '../../src/cli/program.ts';
import { showProgress } from '../../src/cli/progress.ts';
import { writeText } from '../../src/research/batch/write-text.ts';
import { asText } from '../../src/research/sim/report/tables.ts';
import { asMarkdown, withBlock, writePage } from '../docs-page.ts';
import { methodOf } from '../findings.ts';
import { agreementTable, type Cell } from './agreement.ts';
import { planTrial, runNs2, runOurs, type Figures, type OurRun, type Trial } from './trial.ts';

interface Flags {
  quick?: true;
  reuse?: true;
  seeds: number;
}

const PAGE = 'docs/research/ns2.md';
const FOLDER = join('.hopcache', 'ns2');
const NODES = [50, 100];
/** The mean seconds between a node's requests. */
const INTERVALS = [50, 25, 10];
const LENGTH = { duration: 1100, warmUp: 100 };
const QUICK_LENGTH = { duration: 15, warmUp: 5 };

/** ns-2 takes most of the time, and its answer depends only on what it is given. */
async function savedNs2(trial: Trial, ours: OurRun, { reuse }: Flags): Promise<Figures> {
  const given = JSON.stringify([trial.seed, trial.movement, ours.requests, ours.bytes.reply]);
  const path = join(
    FOLDER,
    `${createHash('sha256').update(given).digest('hex').slice(0, 16)}.json`,
  );
  if (reuse && existsSync(path)) return JSON.parse(readFileSync(path, 'utf8')) as Figures;
  const figures = await runNs2(trial, ours);
  writeText(path, JSON.stringify(figures));
  return figures;
}

async function compare(flags: Flags): Promise<void> {
  const length = flags.quick ? QUICK_LENGTH : LENGTH;
  const cells = NODES.flatMap((nodes) =>
    INTERVALS.map((interval): Cell => ({ nodes, interval, ns2: [], aodv: [], hopcache: [] })),
  );
  const due = cells.flatMap((cell) =>
    Array.from({ length: flags.seeds }, (_, at) => ({ cell, at })),
  );
  const advance = showProgress(due.length);
  const queue = due.toReversed().values();
  const drain = async (): Promise<void> => {
    for (const { cell, at } of queue) {
      const trial = planTrial({ nodes: cell.nodes, interval: cell.interval, ...length }, at + 1);
      const ours = runOurs(trial);
      cell.aodv[at] = ours.figures;
      cell.hopcache[at] = runOurs(trial, { routing: 'hopcache' }).figures;
      cell.ns2[at] = await savedNs2(trial, ours, flags);
      advance();
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, drain));

  const table = agreementTable(cells);
  console.log(asText(table));
  if (flags.quick)
    return say('These runs are too short to compare, so they test only the command.');
  const method = `\`npm run ns2\`: ${methodOf(flags.seeds, length)}`;
  await writePage(
    PAGE,
    withBlock(readFileSync(PAGE, 'utf8'), 'ns2', `${method}\n\n${asMarkdown(table)}`),
  );
  say(`Wrote the table in ${PAGE}`);
}

const command = new Command('npm run ns2 --')
  .description(
    "Gives ns-2 and Hopcache's simulator the same movement and requests, and compares them.",
  )
  .option('--quick', 'very short runs, to try the command; leaves docs/ alone')
  .option('--reuse', "take ns-2's saved results, and run only our side again")
  .option('--seeds <number>', 'runs at each point', wholeNumber([1, 100]), 3)
  .exitOverride()
  .action(compare);

process.exitCode = await exitStatusOf(command.parseAsync());
