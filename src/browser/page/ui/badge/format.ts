import { spoken } from './translation.ts';

const TIME_UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

/** "now", "40 seconds ago", "3 days ago". */
export function formatAge(ageMs: number): string {
  const [unit, unitMs] = TIME_UNITS.find(([, ms]) => ageMs >= ms) ?? ['second', 1000];
  // "Yesterday" would be wrong for 47 hours, so only zero gets a word.
  const numeric = ageMs < 1000 ? 'auto' : 'always';
  const count = Math.floor(Math.max(0, ageMs) / unitMs);
  return new Intl.RelativeTimeFormat(spoken.language, { numeric }).format(-count, unit);
}

const SIZE_UNITS = [
  ['gigabyte', 1e9],
  ['megabyte', 1e6],
] as const;

export function formatSize(bytes: number): string {
  const [unit, unitBytes] = SIZE_UNITS.find(([, size]) => bytes >= size) ?? ['kilobyte', 1e3];
  const options = { style: 'unit', unit, maximumFractionDigits: 1 } as const;
  return (bytes / unitBytes).toLocaleString(spoken.language, options);
}
