import { InvalidArgumentError, type Command } from 'commander';
import { watchGuide, writeGuide } from '../guide/writer/index.ts';
import { isLanguage } from '../guide/writer/language.ts';
import { nonEmpty } from './flags.ts';
import { addGuideFlags, guideOptions, guideReporter } from './guide-flags.ts';
import { summaryOf } from './guide-summary.ts';
import { examples, onStopSignal } from './output.ts';

interface Flags {
  out?: string;
  watch?: unknown;
  printStrings?: string | true;
}

function languageTag(text: string): string {
  if (isLanguage(text)) return text;
  throw new InvalidArgumentError('Give a language tag, such as de or pt-BR.');
}

export function addGuide(program: Command): void {
  const command = program
    .command('guide')
    .description('write an event guide from a schedule export')
    .usage('<schedule> --out <dir> [options]')
    .argument(
      '[schedule]',
      'a file or URL: frab, Pentabarf, pretalx, Sessionize, iCalendar or a sheet',
      nonEmpty,
    )
    .option('--out <dir>', 'where to write it', nonEmpty);
  addGuideFlags(command)
    .option('--print-strings [language]', "only print the app's words, to translate", languageTag)
    .addHelpText(
      'after',
      examples(
        'guide schedule.xml --out site',
        'guide https://pretalx.example.org/fair/schedule/ --out site --watch 5m',
        'guide programme.csv --out site --time-zone Europe/Lisbon --folder extras',
        'guide --print-strings de > de.json',
      ),
    )
    .action(run);
}

async function run(schedule: string | undefined, given: Flags, command: Command): Promise<void> {
  const { out, watch, printStrings } = given;
  if (printStrings) {
    if (schedule ?? out) command.error('--print-strings writes no guide. Give it alone.');
    const { translationTemplate } = await import('../guide/writer/translation.ts');
    console.log(translationTemplate(printStrings === true ? 'en' : printStrings));
    return;
  }
  if (!schedule) command.error("missing required argument 'schedule'");
  if (!out) command.error("required option '--out <dir>' not specified");
  const options = { ...guideOptions(command), schedule, out };
  const reporter = guideReporter((guide) => summaryOf(guide, out), console.log);
  if (!watch) return reporter.onGuide(await writeGuide(options));
  const watching = await watchGuide({ ...options, ...reporter });
  await new Promise(onStopSignal);
  await watching.close();
}
