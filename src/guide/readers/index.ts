import { assemble } from './assemble.ts';
import { readCalendar } from './calendar/index.ts';
import { decode } from './decode.ts';
import type { Draft } from './draft.ts';
import { readJson } from './json/index.ts';
import type { Reading, ReadOptions } from './reading.ts';
import { quote, Report } from './report.ts';
import { readSheet } from './sheet/index.ts';
import { parseIso } from './time/moment.ts';
import { readXml } from './xml.ts';

export { MAX_SCHEDULE_BYTES, ScheduleError, type Reading, type ReadOptions } from './reading.ts';

/** Reads a schedule in any format that docs/reference/schedules.md lists, or throws a `ScheduleError`. */
export function readSchedule(bytes: Uint8Array, options: ReadOptions): Reading {
  const report = new Report(options);
  const { dateOrder, firstDay } = options;
  if (dateOrder !== undefined && !/^(?:dmy|mdy)$/.test(dateOrder)) {
    report.refuseOption(`--date-order is dmy or mdy, not ${quote(dateOrder)}.`);
  }
  if (firstDay !== undefined && !(firstDay.length === 10 && parseIso(firstDay))) {
    report.refuseOption(`--first-day is a date such as 2026-07-04, not ${quote(firstDay)}.`);
  }
  return assemble(draftOf(decode(bytes, report), report), report);
}

function draftOf(text: string, report: Report): Draft {
  const head = text.trimStart().slice(0, 1000);
  if (!head) report.fail(null, 'the file is empty.');
  if (
    /^(?:<\?xml[^>]*>\s*|<!--[^>]*>\s*)*<(?:!doctype html|html|head|body|table|meta|div)\b/i.test(
      head,
    )
  ) {
    report.fail(
      null,
      'this is a web page, not an export. Download the schedule as XML, JSON or iCalendar ' +
        '(you may have saved a sign-in page), or paste its table into a spreadsheet and save that as CSV.',
    );
  }
  if (/^<[?!a-z]/i.test(head)) return readXml(text, report);
  if (/^(?:\{|\[\s*(?:[[\]{"]|$))/.test(head)) return readJson(text, report);
  if (/^BEGIN:VCALENDAR/i.test(head)) return readCalendar(text, report);
  return readSheet(text, report);
}
