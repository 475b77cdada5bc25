import { assemble } from './assemble.ts';
import { readCalendar } from './calendar/index.ts';
import { decode } from './decode.ts';
import type { Draft } from './draft.ts';
import { readTree } from './json/index.ts';
import { isScript, parseScript } from './json/script.ts';
import { parseJson } from './json/tree.ts';
import { isYaml, parseYaml } from './json/yaml.ts';
import { MAX_SCHEDULE_BYTES, type Reading, type ReadOptions } from './reading.ts';
import { quote, Report } from './report.ts';
import { readCsv } from './sheet/csv.ts';
import { isZip, readWorkbook } from './sheet/workbook.ts';
import { parseIso } from './time/moment.ts';
import { readXml } from './xml.ts';

export { MAX_SCHEDULE_BYTES, ScheduleError, type Reading, type ReadOptions } from './reading.ts';

/** Reads a schedule in any format that docs/reference/schedules.md lists, or throws a `ScheduleError`. */
export async function readAnySchedule(bytes: Uint8Array, options: ReadOptions): Promise<Reading> {
  if (!isZip(bytes)) return readSchedule(bytes, options);
  const report = reportFor(bytes, options);
  return assemble(await readWorkbook(bytes, report), report);
}

/** As `readAnySchedule`, for all the formats that are text. */
export function readSchedule(bytes: Uint8Array, options: ReadOptions): Reading {
  const report = reportFor(bytes, options);
  return assemble(draftOf(decode(bytes, report), report), report);
}

function reportFor(bytes: Uint8Array, options: ReadOptions): Report {
  const report = new Report(options);
  const { dateOrder, firstDay } = options;
  if (dateOrder !== undefined && !/^(?:dmy|mdy)$/.test(dateOrder)) {
    report.refuseOption(`--date-order is dmy or mdy, not ${quote(dateOrder)}.`);
  }
  if (firstDay !== undefined && !(firstDay.length === 10 && parseIso(firstDay))) {
    report.refuseOption(`--first-day is a date such as 2026-07-04, not ${quote(firstDay)}.`);
  }
  if (bytes.length > MAX_SCHEDULE_BYTES) {
    report.fail(null, 'the file is over the limit of 50 MB. Export only the programme.');
  }
  return report;
}

function draftOf(source: string, report: Report): Draft {
  // As copied from a chat or a wiki. The first line stays, so that the others keep their numbers.
  const text = source.replace(/^```\w*(\n[^]*\n)```\s*$/, '$1');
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
  if (isScript(head) || (head.startsWith('[') && /^\]\s*\n\[|\}\]\s*\n\[\{/m.test(text)))
    return readTree(parseScript(text, report), 'JavaScript', report);
  if (/^(?:\{|\[\s*(?:[[\]{"]|$))/.test(head))
    return readTree(parseJson(text, report), 'JSON', report);
  if (/^BEGIN:VCALENDAR/i.test(head)) return readCalendar(text, report);
  return isYaml(text) ? readTree(parseYaml(text, report), 'YAML', report) : readCsv(text, report);
}
