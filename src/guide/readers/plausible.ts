import type { Session } from '../schedule.ts';
import type { Report } from './report.ts';

/** Fewer may well all start together. */
const SEVERAL = 4;

/** Stops at a programme that looks like a misreading. */
export function checkPlausible(
  sessions: Session[],
  columns: Record<string, string>,
  report: Report,
): void {
  if (report.options.acceptOdd) return;
  const refuse = (fault: string, field: string): never =>
    report.fail(
      null,
      `${fault}, so it is probably misread. ` +
        (Object.keys(columns).length > 0
          ? `${columns[field] ? `It took ${columns[field]} for the ${field}. ` : ''}--column ${field}=HEADING names the right column. `
          : '') +
        'If it is right, add --accept-odd.',
    );
  const untitled = sessions.filter(({ title }) => !title).length;
  if (untitled > 1 && untitled * 2 > sessions.length)
    refuse(`${untitled} of its ${sessions.length} sessions have no title`, 'title');

  const timed = sessions.filter(({ allDay }) => !allDay);
  const places = new Set(timed.map(({ day, room }) => `${day} ${room}`));
  const clocks = new Set(timed.map(({ start }) => start.slice(11)));
  if (timed.length >= SEVERAL && clocks.size === 1 && places.size * 2 <= timed.length)
    refuse(`all ${timed.length} sessions start at one time`, 'start');
  if (timed.length >= SEVERAL && timed.every(({ start, end }) => start === end))
    refuse('every session ends as it starts', 'end');
}
