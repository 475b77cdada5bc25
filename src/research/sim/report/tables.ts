import type { Result } from '../types.ts';
import type { Table } from './chart.ts';
import { formatEstimate } from './numbers.ts';
import { shownLabel } from './variant.ts';

export const variedNames = (results: readonly Result[]): string[] =>
  Object.keys(results[0]?.varied ?? {});

export function resultsTable(results: readonly Result[], metrics: readonly string[]): Table {
  const varied = variedNames(results);
  return {
    head: [...varied, 'scheme', ...metrics],
    rows: results.map((result) => [
      ...varied.map((name) => String(result.varied[name])),
      shownLabel(result),
      ...metrics.map((name) => formatEstimate(result.metrics[name])),
    ]),
  };
}

/** Columns padded with spaces, for a terminal. */
export function asText({ head, rows }: Table): string {
  const all = [head, ...rows];
  const widths = head.map((_, at) =>
    all.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );
  const line = (row: string[]): string =>
    row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ');
  return all.map((row) => line(row).trimEnd()).join('\n');
}

/** With RFC 4180's quoting, and every digit. No value is an empty field. */
export function csvField(value: unknown): string {
  const text = String(value ?? '');
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function asCsv(results: readonly Result[], metrics: readonly string[]): string {
  const varied = variedNames(results);
  const columns = metrics.flatMap((name) => [name, `${name}_ci95`]);
  const rows = results.map((result) => [
    result.scenario,
    result.scheme,
    result.label,
    ...varied.map((name) => result.varied[name]),
    result.seeds,
    ...metrics.flatMap((name) => [result.metrics[name]?.mean, result.metrics[name]?.ci95]),
  ]);
  return [['scenario', 'scheme', 'label', ...varied, 'seeds', ...columns], ...rows]
    .map((row) => row.map(csvField).join(','))
    .join('\n');
}
