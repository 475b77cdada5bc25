import { InvalidArgumentError, Option, type Command } from 'commander';
import { writeGuide, type GuideOptions } from '../guide/writer/index.ts';
import { isLanguage } from '../guide/writer/language.ts';
import { nonEmpty } from './flags.ts';
import { summaryOf } from './guide-summary.ts';
import { examples, say } from './output.ts';

type Columns = Record<string, string>;
interface Flags extends Partial<Omit<GuideOptions, 'schedule' | 'columns'>> {
  column?: Columns;
  printStrings?: string | true;
}

function languageTag(text: string): string {
  if (isLanguage(text)) return text;
  throw new InvalidArgumentError('Give a language tag, such as de or pt-BR.');
}

function addColumn(text: string, columns: Columns = {}): Columns {
  const [, field, heading] = /^\s*([^=\s]+)\s*=\s*(\S.*?)\s*$/.exec(text) ?? [];
  if (field && heading) return { ...columns, [field]: heading };
  throw new InvalidArgumentError('Write it as field=heading, such as title=Talk.');
}

export function addGuide(program: Command): void {
  program
    .command('guide')
    .description('write an event guide from a schedule export')
    .usage('<schedule> --out <dir> [options]')
    .argument('[schedule]', 'frab, Pentabarf, pretalx, Sessionize, iCalendar, CSV or TSV', nonEmpty)
    .option('--out <dir>', 'where to write it', nonEmpty)
    .option('--folder <dir>', 'guide.json, a logo, pages, maps and attachments', nonEmpty)
    .option('--title <text>', "the event's name", nonEmpty)
    .option('--time-zone <zone>', "the venue's, such as Europe/Berlin", nonEmpty)
    .addOption(
      new Option('--date-order <order>', 'how to read a date such as 03/04').choices([
        'dmy',
        'mdy',
      ]),
    )
    .option('--first-day <date>', 'as 2026-07-04, for a sheet with no full dates', nonEmpty)
    .option('--column <field=heading>', "which of a sheet's columns holds a field", addColumn)
    .option('--encoding <label>', "the file's, such as windows-1250", nonEmpty)
    .option('--print-strings [language]', "only print the app's words, to translate", languageTag)
    .addHelpText(
      'after',
      examples(
        'guide schedule.xml --out site',
        'guide programme.csv --out site --time-zone Europe/Lisbon --folder extras',
        'guide --print-strings de > de.json',
      ),
    )
    .action(run);
}

async function run(schedule: string | undefined, given: Flags, command: Command): Promise<void> {
  const { out, column, printStrings, ...flags } = given;
  if (printStrings) {
    if (schedule ?? out) command.error('--print-strings writes no guide. Give it alone.');
    const { translationTemplate } = await import('../guide/writer/translation.ts');
    console.log(translationTemplate(printStrings === true ? 'en' : printStrings));
    return;
  }
  if (!schedule) command.error("missing required argument 'schedule'");
  if (!out) command.error("required option '--out <dir>' not specified");
  const guide = await writeGuide({ ...flags, schedule, out, columns: column });
  for (const note of guide.notes) say(note);
  console.log(summaryOf(guide, out));
}
