import { InvalidArgumentError, Option, type Command } from 'commander';
import type { GuideOptions, WatchOptions, WrittenGuide } from '../guide/writer/index.ts';
import { nonEmpty } from './flags.ts';
import { changeLinesOf } from './guide-summary.ts';
import { say, warn } from './output.ts';
import { durationOf } from './times.ts';

type Columns = Record<string, string>;

/** The flags that have the names of their options. */
const AS_NAMED = [
  'folder',
  'title',
  'timeZone',
  'dateOrder',
  'firstDay',
  'encoding',
  'acceptLoss',
  'acceptOdd',
] as const;

interface GuideFlags extends Pick<GuideOptions, (typeof AS_NAMED)[number]> {
  column?: Columns;
  watch?: number | true;
}

function addColumn(text: string, columns: Columns = {}): Columns {
  const [, field, heading] = /^\s*([^=\s]+)\s*=\s*(.*?)\s*$/.exec(text) ?? [];
  if (field && heading !== undefined) return { ...columns, [field]: heading };
  throw new InvalidArgumentError('Write it as field=heading, such as title=Talk.');
}

function interval(text: string): number {
  const ms = durationOf(text) ?? 0;
  if (ms >= 1000 && ms <= 24 * 3_600_000) return ms;
  throw new InvalidArgumentError('Give a length from 1s to 1d, such as 5m.');
}

/** The flags of every command that reads a schedule. */
export const addGuideFlags = (command: Command): Command =>
  command
    .option(
      '--watch [every]',
      'follow the schedule (default: 5m for a URL, 2s for a file)',
      interval,
    )
    .option('--accept-loss', 'take a schedule that has lost over half of its sessions')
    .option('--accept-odd', 'take a schedule that is mostly untitled, or all at one time')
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
    .option('--encoding <label>', "the file's, such as windows-1250", nonEmpty);

/** Only those that were given. */
export function guideOptions(command: Command): Partial<WatchOptions> {
  const flags = command.opts<GuideFlags>();
  const all = {
    ...Object.fromEntries(AS_NAMED.map((name) => [name, flags[name]])),
    columns: flags.column,
    everyMs: flags.watch === true ? undefined : flags.watch,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

/** Tells of the first guide in full, and then of what changes. No note is given twice. */
export function guideReporter(
  summary: (guide: WrittenGuide) => string,
  print: (line: string) => void,
): Required<Pick<WatchOptions, 'onGuide' | 'onWarning'>> {
  let noted: Set<string> | undefined;
  return {
    onWarning: warn,
    onGuide(guide) {
      const lines = changeLinesOf(guide);
      for (const note of guide.notes) if (!noted?.has(note)) say(note);
      print(
        [
          ...(noted ? [] : [summary(guide)]),
          ...(noted && lines.length === 0
            ? ['The guide has changed, though no session was added, moved or removed.']
            : lines),
        ].join('\n'),
      );
      noted = new Set(guide.notes);
    },
  };
}
