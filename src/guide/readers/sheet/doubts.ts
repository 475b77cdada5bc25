import { quote, type Report } from '../report.ts';
import type { When } from './when.ts';

/** Notes whatever a row's date, start and end say that its reading leaves out. */
export function noteDoubts(
  report: Report,
  line: number,
  dayMs: number,
  starts: [When, When],
  end: When,
): void {
  const [day, start] = starts;
  if (starts.some(({ isList, clocks }) => isList && clocks?.length === 2))
    report.note(
      line,
      'Two times are read as a start and an end. If it is held twice, give it two rows.',
    );
  if (
    day.date &&
    start.clocks?.[0] &&
    (!day.clocks || day.clocks.some(({ ms }) => ms && ms !== start.clocks?.[0]?.ms))
  )
    report.note(line, `Only the date is read from ${quote(day.date.source)}.`);
  for (const word of [...starts, end].flatMap(({ strays = [] }) => strays))
    report.note(line, `${quote(word)} in a date or time is not understood, and is ignored.`);
  if (
    starts.some(({ weekday }) => weekday !== undefined && weekday !== new Date(dayMs).getUTCDay())
  )
    report.note(line, 'The weekday is not that of the date. The date is taken.');
}
