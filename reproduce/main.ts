import { join } from 'node:path';
import { Command, Option } from 'commander';
import { runAll } from '../src/research/batch/pool.ts';
import { writeText } from '../src/research/batch/write-text.ts';
import { wholeNumber } from '../src/cli/flags.ts';
import { say } from '../src/cli/output.ts';
import { exitStatusOf } from '../src/cli/program.ts';
import { showProgress } from '../src/cli/progress.ts';
import { drawReport } from '../src/research/sim/report/page.ts';
import { asText } from '../src/research/sim/report/tables.ts';
import { HOW_TO_READ, writeDocs } from './docs-page.ts';
import { judge, runsFor, type Finding } from './findings.ts';
import type { Paper, Size } from './paper.ts';
import { choosePapers } from './papers/index.ts';
import { SavedRuns } from './saved-runs.ts';

interface Flags {
  quick?: true;
  long?: true;
  reuse?: true;
  seeds?: number;
  threads?: number;
}

const FOLDER = join('.hopcache', 'reproduce');
const LONG: Size = { seeds: 5, set: {} };
const QUICK_WARNING = 'These runs are too short to fill a cache, so they test only the command.';

function reportOn(findings: Finding[], { quick }: Flags): string {
  return drawReport({
    title: 'The papers, rerun on Hopcache',
    note: `${quick ? `${QUICK_WARNING} ` : ''}Bars are 95% intervals. ${HOW_TO_READ}`,
    sections: findings.map(({ paper, figure, method, charts, claims }) => ({
      title: `${paper.title}, ${figure.title}`,
      note: method,
      charts,
      table: claims,
    })),
  });
}

async function reproduce(names: string[], flags: Flags): Promise<void> {
  const papers = choosePapers(names);
  const sizeOf = ({ sizes }: Paper): Size => {
    const { seeds, set } = flags.quick ? sizes.quick : flags.long ? LONG : sizes.full;
    return { seeds: flags.seeds ?? seeds, set, isQuick: flags.quick, isLong: flags.long };
  };
  const folder = flags.quick ? join(FOLDER, 'quick') : FOLDER;
  const saved = new SavedRuns(join(folder, 'runs'));
  const planned = papers.map((paper) => ({ paper, runs: runsFor(paper, sizeOf(paper)) }));

  // A claim that names a point that no sweep has must fail now, not after the runs.
  for (const paper of papers) judge(paper, sizeOf(paper), () => ({}));

  for (const { paper, runs } of planned) {
    const due = runs.filter((run) => !(flags.reuse && saved.has(run)));
    say(`${paper.title}: ${due.length} runs to do, ${runs.length - due.length} reused`);
    if (due.length === 0) continue;
    const advance = showProgress(due.length);
    await runAll(due, {
      threads: flags.threads,
      script: process.env.HOPCACHE_SIM_THREAD,
      onRun(run, measures) {
        saved.write(run, measures);
        advance();
      },
    });
  }

  const findings = papers.flatMap((paper) => judge(paper, sizeOf(paper), (run) => saved.read(run)));
  const report = join(folder, 'report.html');
  writeText(report, reportOn(findings, flags));
  const pages = await writeDocs(flags.quick ? folder : 'docs/research', findings);
  const rows = findings.map(({ figure, held, claims }) => [
    figure.name,
    `${held} of ${claims.rows.length}`,
  ]);
  console.log(asText({ head: ['figure', 'claims that hold'], rows }));
  say(`Wrote ${report} and the tables in ${pages}`);
  if (flags.quick) say(QUICK_WARNING);
}

const command = new Command('npm run reproduce --')
  .description("Redraws the papers' figures, and checks what they say of them.")
  .argument('[names...]', 'papers or figures, such as denko or lim-6 (default: all)')
  .option('--quick', 'very short runs, to try the command; leaves docs/ alone')
  .addOption(new Option('--long', "five seeds, at each scenario's own length").conflicts('quick'))
  .option('--reuse', 'take the saved runs, even if the code has changed, and do only the rest')
  .option('--seeds <number>', 'runs at each point', wholeNumber([2, 1000]))
  .option('--threads <number>', 'runs at once (default: one a core)', wholeNumber([1, 1024]))
  .exitOverride()
  .action(reproduce);

process.exitCode = await exitStatusOf(command.parseAsync());
