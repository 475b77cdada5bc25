import { CONFIG_NAME } from '../config/config-file.ts';
import type { Finding } from './finding.ts';
import { check, type Check, type CheckOptions } from './index.ts';

const MAX_NAMED = 5;
/** The short form must not hold up a build. */
const SHORT_MS = 10_000;

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** A site chooses its paths and headers, and they may hold a terminal's escapes. */
const plain = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

function some(all: string[], most: number): string[] {
  return all.length <= most + 1 ? all : [...all.slice(0, most), `and ${all.length - most} more`];
}

export function summaryOf({ isReady, findings, pages, isCutShort }: Check): string {
  const faults = findings.filter(({ level }) => level === 'fault').length;
  const read = counted(pages.length, 'page');
  const counts = [
    ...(faults > 0 ? [counted(faults, 'fault')] : []),
    ...(findings.length > faults ? [counted(findings.length - faults, 'warning')] : []),
  ];
  return `${isReady ? 'Ready for an outage' : 'Not ready for an outage'}: ${counts.join(' and ') || 'nothing wrong'} in ${isCutShort ? `the first ${read.replace(/^1 /, '')}` : read}.`;
}

function linesOf({ level, problem, pages, items, cure }: Finding, total: number): string[] {
  const where =
    pages.length === total && total > 1 ? `all ${total}` : some(pages, MAX_NAMED).join(', ');
  return [
    `${level === 'fault' ? 'Fault' : 'Warning'}: ${problem}`,
    ...some(items, MAX_NAMED).map((item) => `  - ${item}`),
    ...(where ? [`  Pages: ${where}`] : []),
    `  Cure: ${cure}`,
    '',
  ].map(plain);
}

export function textOfCheck(result: Check): string {
  const { findings, pages, config, isCutShort } = result;
  const hasConfig = Object.keys(config).length > 0;
  return [
    ...findings.flatMap((finding) => linesOf(finding, pages.length)),
    ...(hasConfig ? [`Put this in ${CONFIG_NAME}:`, JSON.stringify(config, undefined, 2), ''] : []),
    ...(isCutShort ? ['The site has more pages. Raise --max-pages to read them.'] : []),
    summaryOf(result),
  ].join('\n');
}

/** A line for each fault, and one that sums up. It has none if the site could not be read in time. */
export async function shortCheck(
  options: CheckOptions,
): Promise<{ faults: string[]; summary?: string }> {
  if (options.remove) return { faults: [] };
  const signal = AbortSignal.any([
    AbortSignal.timeout(SHORT_MS),
    ...(options.signal ? [options.signal] : []),
  ]);
  const result = await check({ ...options, isShort: true, signal }).catch(() => undefined);
  if (!result) return { faults: [] };
  const faults = result.findings
    .filter(({ level }) => level === 'fault')
    .map(({ problem, items, pages }) => {
      const named = some(items.length > 0 ? items : pages, 2).join(', ');
      return plain(named ? `${problem} (${named})` : problem);
    });
  return {
    faults,
    summary: `${summaryOf(result)} That is a quick look: "hopcache check" tells more.`,
  };
}
