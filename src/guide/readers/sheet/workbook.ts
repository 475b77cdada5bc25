import { zipSync } from 'fflate';
import type { CellValue, Sheet } from 'hucre';
import { readOds } from 'hucre/ods';
import { readXlsx } from 'hucre/xlsx';
import type { Draft } from '../draft.ts';
import { ScheduleError } from '../reading.ts';
import { quote, type Report } from '../report.ts';
import { statusOf } from '../status.ts';
import { oneLine } from '../text.ts';
import { MINUTE_MS } from '../time/moment.ts';
import { isDay } from './contents.ts';
import { looksLikeRoom } from './headings.ts';
import { readTable } from './index.ts';
import { plainOds } from './ods.ts';
import { findHeader, tableOf, type Row } from './table.ts';
import { unpack } from './unpack.ts';

const MAX_SHEETS = 100;
const MAX_CELLS = 5_000_000;
const TOO_LARGE = 'this workbook has over 5 million cells or 100 sheets. Save only the programme.';

const OTHER_ARCHIVES: [RegExp, string][] = [
  [/^word\//, 'a Word document'],
  [/^ppt\//, 'a PowerPoint presentation'],
  [/\.iwa$/, 'an Apple Numbers or Pages file'],
  [/^xl\/workbook\.bin$/, 'a binary Excel workbook (.xlsb)'],
  [/^content\.xml$/, 'an OpenDocument file that is no spreadsheet'],
];

export const isZip = (bytes: Uint8Array): boolean =>
  Buffer.from(bytes.subarray(0, 4)).toString('latin1') === 'PK\x03\x04';

/** Reads every visible sheet of an `.xlsx` or `.ods` file that has times. */
export async function readWorkbook(bytes: Uint8Array, report: Report): Promise<Draft> {
  const parts = unpack(bytes, report);
  const isOds = Buffer.from(parts.mimetype ?? []).includes('opendocument.spreadsheet');
  if (!isOds && !('xl/workbook.xml' in parts)) {
    const kind = OTHER_ARCHIVES.find(([name]) =>
      Object.keys(parts).some((part) => name.test(part)),
    );
    report.fail(
      null,
      `this is ${kind?.[1] ?? 'a zip archive'}. Save the programme as .xlsx, .ods or CSV.`,
    );
  }
  const format = isOds ? 'an OpenDocument spreadsheet' : 'an Excel workbook';
  const drafts: Draft[] = [];
  const names: string[] = [];
  try {
    for await (const sheet of isOds ? odsSheets(parts, report) : xlsxSheets(parts, report)) {
      const draft = readSheet(sheet, format, report);
      if (!draft) continue;
      drafts.push(draft);
      names.push(quote(sheet.name));
    }
  } catch (error) {
    if (error instanceof ScheduleError) throw error;
    report.fail(
      null,
      `this is ${format}, but it cannot be read: ${quote((error as Error).message)}. Save it again.`,
    );
  }
  if (names.length > 1)
    report.note(
      null,
      `The sheets ${names.join(', ')} are all published. Hide any that should not be.`,
    );
  return {
    format,
    title: drafts.find(({ title }) => title)?.title,
    columns: drafts[0]?.columns,
    rooms: drafts.flatMap(({ rooms = [] }) => rooms),
    entries: drafts.flatMap(({ entries }) => entries),
  };
}

type Parts = Record<string, Uint8Array>;

/** The library is given only what has been unpacked within the limits. */
const repack = (parts: Parts): Uint8Array => zipSync(parts, { level: 0 });

async function* odsSheets(parts: Parts, report: Report): AsyncGenerator<Sheet> {
  const { xml, cells, hiddenSheets } = plainOds(Buffer.from(parts['content.xml'] ?? []).toString());
  if (cells > MAX_CELLS) report.fail(null, TOO_LARGE);
  const { sheets } = await readOds(repack({ ...parts, 'content.xml': Buffer.from(xml) }));
  if (sheets.length > MAX_SHEETS) report.fail(null, TOO_LARGE);
  yield* sheets.map((sheet, index) => ({ ...sheet, hidden: hiddenSheets.includes(index) }));
}

/** One at a time, since a sheet takes memory for all that lies between its corners. */
async function* xlsxSheets(parts: Parts, report: Report): AsyncGenerator<Sheet> {
  const archive = repack(parts);
  let cells = 0;
  for (let index = 0; ; index++) {
    const [sheet] = (await readXlsx(archive, { sheets: (_, at) => at === index })).sheets;
    if (!sheet) return;
    cells += sheet.rows.length * (sheet.rows[0]?.length ?? 0);
    if (cells > MAX_CELLS || index === MAX_SHEETS) report.fail(null, TOO_LARGE);
    yield sheet;
  }
}

function readSheet(sheet: Sheet, format: string, report: Report): Draft | undefined {
  const { name } = sheet;
  const base = report.addSheet(name);
  const rows = rowsOf(sheet, base, report);
  if (rows.length === 0) return undefined;
  const isKeptBack = sheet.hidden || sheet.veryHidden || statusOf(name) === 'unpublished';
  const header = isKeptBack ? undefined : findHeader(rows, report);
  if (!header) {
    const reason = isKeptBack ? 'it is hidden, private or a draft' : 'it has no times';
    report.note(null, `The sheet ${quote(name)} is left out: ${reason}.`);
    return undefined;
  }
  const table = tableOf(rows, header, report);
  const draft = readTable({ ...table, day: isDay(name) ? name : undefined }, format, report);
  if (table.columns.room === undefined && !draft.rooms && looksLikeRoom(name))
    for (const entry of draft.entries) entry.room = name;
  return draft;
}

function rowsOf({ rows, merges = [] }: Sheet, base: number, report: Report): Row[] {
  const all = new Map<number, Row>();
  rows.forEach((values, index) => {
    const cells = values.slice(0, values.findLastIndex((value) => value !== null) + 1).map(textOf);
    if (cells.some(Boolean)) all.set(index, { line: base + index + 1, cells });
  });
  let merged = 0;
  for (const { startRow, endRow, startCol, endCol } of merges) {
    const first = all.get(startRow);
    const value = first?.cells[startCol];
    if (!first || !value) continue;
    (first.widths ??= new Map()).set(startCol, endCol - startCol + 1);
    for (let index = startRow + 1; index <= Math.min(endRow, rows.length); index++) {
      if (++merged > MAX_CELLS) report.fail(null, TOO_LARGE);
      const row = all.get(index);
      if (row) (row.continued ??= new Map()).set(startCol, value);
    }
  }
  return [...all.values()];
}

const two = (count: number): string => String(count).padStart(2, '0');
const clockOf = (minutes: number): string =>
  `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;

/** Dates and times become text that can be read in one way only. */
function textOf(value: CellValue): string {
  if (value instanceof Date) {
    const ms = Math.round(value.getTime() / MINUTE_MS) * MINUTE_MS;
    if (Number.isNaN(ms)) return '';
    // A time with no date counts from the start of the workbook's calendar.
    const epochMs = [Date.UTC(1904, 0, 1), Date.UTC(1899, 11, 31)].find((each) => each <= ms) ?? ms;
    if (ms < Date.UTC(1905, 0, 1)) return clockOf((ms - epochMs) / MINUTE_MS);
    return new Date(ms).toISOString().slice(0, 16).replace('T00:00', '');
  }
  const text = String(value ?? '').replace(/\r\n?/g, '\n');
  const [, hours, minutes, seconds] = /^PT(\d+)H(\d+)M([\d.]+)S$/.exec(text) ?? [];
  if (hours)
    return clockOf(Math.round(Number(hours) * 60 + Number(minutes) + Number(seconds) / 60));
  return oneLine(text.slice(0, 1000)) ? text.trim() : '';
}
