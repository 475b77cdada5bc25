import { readFileSync } from 'node:fs';
import { Argument, Command } from 'commander';
import { wholeNumber } from '../../src/cli/flags.ts';
import { say } from '../../src/cli/output.ts';
import { exitStatusOf } from '../../src/cli/program.ts';
import { asText } from '../../src/research/sim/report/tables.ts';
import { asMarkdown, withBlock, writePage } from '../docs-page.ts';
import { saveBestSettings } from './best-settings.ts';
import { measurer } from './measurer.ts';
import { FIRST_SEED, OURS } from './results.ts';
import { STUDIES } from './studies.ts';
import { tune } from './tuning.ts';

interface Flags {
  tune?: true;
  reuse?: true;
  reuseRivals?: true;
  seeds?: number;
  threads?: number;
}

const PAGE = 'docs/figures.md';

async function compare(names: string[], flags: Flags): Promise<void> {
  const measure = measurer({
    threads: flags.threads,
    mayReuse: (scheme) => flags.reuse ?? (flags.reuseRivals === true && scheme !== OURS),
  });
  for (const [name, study] of Object.entries(STUDIES)) {
    if (names.length > 0 && !names.includes(name)) continue;
    for (const contest of flags.tune ? study.contests : []) {
      say(`Tuning the published schemes for ${contest.name}`);
      saveBestSettings(contest, await tune(contest, measure));
    }
    const seeds = flags.seeds ?? study.seeds;
    const tables = await study.tables(seeds, measure);
    const notes = study.note ? [study.note] : [];
    console.log(`${[...notes, ...tables.map(asText)].join('\n\n')}\n`);
    const which =
      seeds > 1 ? `seeds ${FIRST_SEED} to ${FIRST_SEED + seeds - 1}` : `seed ${FIRST_SEED}`;
    const block = [
      `\`npm run compare ${name}\`, on ${which}:`,
      ...notes,
      ...tables.map(asMarkdown),
    ];
    await writePage(PAGE, withBlock(readFileSync(PAGE, 'utf8'), name, block.join('\n\n')));
    say(`Wrote the block "${name}" of ${PAGE}`);
  }
}

const command = new Command('npm run compare --')
  .description(`Compares ${OURS} with the published schemes, and with itself less one part.`)
  .addArgument(new Argument('[studies...]', 'default: all').choices(Object.keys(STUDIES)))
  .option('--tune', "first search for each published scheme's best settings")
  .option('--reuse', 'take the saved runs, even if the code has changed, and do only the rest')
  .option('--reuse-rivals', `the same, but run ${OURS} afresh`)
  .option('--seeds <number>', 'runs of each scheme', wholeNumber([1, 1000]))
  .option('--threads <number>', 'runs at once (default: one a core)', wholeNumber([1, 1024]))
  .exitOverride()
  .action(compare);

process.exitCode = await exitStatusOf(command.parseAsync());
