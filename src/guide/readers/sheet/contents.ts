import type { Field } from './headings.ts';
import { parseWhen } from './when.ts';

/** Whether more than half of a column's values pass. */
const mostly = (values: string[], test: (value: string) => unknown): boolean =>
  values.filter(test).length * 2 > values.length;

/** Strictly: a bare "9" may be anything. */
export const isTime = (cell: string): boolean =>
  /\d[:.h]\d\d|\d ?[ap]\.?m\b/i.test(cell) && /^.{0,25}?\d/.test(cell) && isOnlyTime(cell);

function isOnlyTime(cell: string): boolean {
  const { clocks, strays = [] } = parseWhen(cell);
  return Boolean(clocks?.length) && strays.length === 0;
}

export function isDay(cell: string): boolean {
  const { date, clocks } = parseWhen(cell);
  return Boolean(date) && clocks?.length === 0 && !/^\d+$/.test(cell);
}

const isAddress = (cell: string): boolean =>
  /^(?:https?:\/\/|www\.)\S+$|^\S+@\S+\.\w+$/i.test(cell);
const isFlag = (cell: string): boolean => /^(?:y|n|yes|no|true|false)$/i.test(cell);
const isWords = (cell: string): boolean =>
  /\p{L}/u.test(cell) && !isAddress(cell) && !isFlag(cell) && !isTime(cell);

export const holdsTimes = (values: string[]): boolean => mostly(values, isTime);
export const holdsDays = (values: string[]): boolean => mostly(values, isDay);
export const holdsWords = (values: string[]): boolean => mostly(values, isWords);

export const holdsNames = (values: string[]): boolean =>
  mostly(values, (cell) =>
    /^\p{Lu}[\p{L}.'’-]*(?: [\p{L}.'’-]+){0,2} \p{Lu}[\p{L}'’-]+$/u.test(cell),
  );

export const holdsJobs = (values: string[]): boolean =>
  mostly(values, (cell) =>
    /^(?:dr|prof|mrs?|ms|mx)\.?$|\b(?:c[efimot]o|vp|head of|director|manager|engineer|developer|founder|president|professor|officer|architect|consultant|analyst|researcher|scientist|designer|advocate|lead|partner|student)\b/i.test(
      cell,
    ),
  );

/** Whether a column with these values can be what its heading says. */
export function suits(field: Field, values: string[]): boolean {
  if (values.length === 0) return true;
  switch (field) {
    case 'title':
    case 'speakers':
    case 'track':
    case 'kind':
      return !mostly(values, (cell) => isAddress(cell) || isFlag(cell));
    case 'room':
      return !mostly(values, isFlag);
    case 'date':
    case 'start':
    case 'endDate':
    case 'end':
      return values.some((cell) => /\d|all.?day/i.test(cell) || parseWhen(cell).date);
    default:
      return true;
  }
}
