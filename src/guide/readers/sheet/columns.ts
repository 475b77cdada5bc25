import { quote, type Report } from '../report.ts';
import { fold } from '../text.ts';
import { holdsDays, holdsJobs, holdsNames, holdsTimes, holdsWords, suits } from './contents.ts';
import { FIELDS, keysOf, type Field } from './headings.ts';
import type { Row } from './table.ts';
import { parseWhen } from './when.ts';

export type Columns = Partial<Record<Field, number>>;

export interface Choice {
  columns: Columns;
  /** Other columns whose headings fit a field, the likelier first. */
  spares: Partial<Record<Field, number[]>>;
}

const SAMPLE_ROWS = 200;
/** Such dates and times are about the row, and not about the session. */
const BOOKKEEPING =
  /creat|updat|modif|submit|edit|stamp|deadline|birth|confirm|chang|arriv|depart/i;

export const nameOfColumn = (headings: string[], index: number): string =>
  headings[index] ? quote(headings[index]) : `column ${index + 1}`;

/** Which column holds each field: by `--column`, then by its heading and what it holds. */
export function chooseColumns(headings: string[], rows: Row[], report: Report): Choice {
  const { columns, spares }: Choice = { columns: {}, spares: {} };
  const isFree = (index: number): boolean => !Object.values(columns).includes(index);
  const samples = new Map<number, string[]>();
  const valuesOf = (index: number): string[] => {
    const values = samples.get(index) ?? sampleOf(rows, index);
    samples.set(index, values);
    return values;
  };
  const chosen = report.options.columns ?? {};
  for (const [field, heading] of Object.entries(chosen)) {
    if (!FIELDS.has(field as Field)) {
      report.refuseOption(
        `--column knows no field ${quote(field)}. It knows ${[...FIELDS.keys()].join(', ')}.`,
      );
    }
    const named = heading ? headings.findIndex((cell) => fold(cell) === fold(heading)) : -1;
    const index = named < 0 && /^\d+$/.test(heading) ? Number(heading) - 1 : named;
    if (index >= 0 && index < headings.length) columns[field as Field] = index;
  }

  const keys = headings.map(keysOf);
  const present = new Set(keys.flat());
  for (const [field, names] of FIELDS) {
    if (field in chosen) continue;
    const headed = names
      .filter((name) => present.has(name))
      .flatMap((name) => keys.flatMap((each, index) => (each.includes(name) ? index : [])));
    const fitting = [...new Set(headed)].filter((at) => isFree(at) && suits(field, valuesOf(at)));
    const most = Math.max(0, ...fitting.map((index) => valuesOf(index).length));
    const isPoor = (index: number): boolean =>
      valuesOf(index).length * 4 < most || (field === 'title' && isNoTitle(index, fitting));
    const [first, ...others] = fitting.toSorted((a, b) => Number(isPoor(a)) - Number(isPoor(b)));
    if (first !== undefined) [columns[field], spares[field]] = [first, others];
  }

  /** Beside "Session", a "Title" may be a speaker's job, a "Name" the speaker's, and either a number. */
  function isNoTitle(index: number, rivals: number[]): boolean {
    const values = valuesOf(index);
    const isOfPeople = rivals.some((other) => holdsJobs(valuesOf(other)));
    return !holdsWords(values) || holdsJobs(values) || (isOfPeople && keys[index]?.[0] === 'name');
  }

  const claim = (field: Field, among: number[], test: (values: string[]) => boolean): void => {
    if (field in chosen || field in columns) return;
    const index = among.find((each) => isFree(each) && test(valuesOf(each)));
    if (index !== undefined) columns[field] = index;
  };
  const spareTitles = spares.title ?? [];
  if (spareTitles.some((index) => holdsJobs(valuesOf(index)))) delete columns.tagline;
  claim('tagline', spareTitles, holdsJobs);
  if (!('lastName' in columns))
    claim(
      'speakers',
      spareTitles.filter((index) => keys[index]?.[0] === 'name'),
      holdsNames,
    );

  const unknown = [...headings.keys()].filter((index) => !BOOKKEEPING.test(headings[index] ?? ''));
  const starts = valuesOf(columns.start ?? -1);
  if (!starts.some((cell) => parseWhen(cell).date?.kind === 'date') && 'start' in columns)
    claim('date', unknown, holdsDays);
  if (!('start' in columns) && !holdsTimes(valuesOf(columns.date ?? -1))) {
    claim('start', unknown, holdsTimes);
    claim('date', unknown, holdsDays);
  }
  if (columns.start !== undefined && !('duration' in columns)) {
    // Only beside the start, since "Doors open" is a time too.
    const beside = columns.start + 1;
    if (!headings[beside] || !spares.start) claim('end', [beside], holdsTimes);
  }
  for (const [field, others] of Object.entries(spares))
    spares[field as Field] = others.filter(isFree);
  return { columns, spares };
}

/** A row with one cell is a heading or a remark, and says nothing of its column. */
export function sampleOf(rows: Row[], index: number): string[] {
  const values: string[] = [];
  for (const { cells } of rows) {
    const cell = cells[index];
    if (!cell || !cells.some((other, at) => other && at !== index)) continue;
    if (values.push(cell) === SAMPLE_ROWS) break;
  }
  return values;
}
