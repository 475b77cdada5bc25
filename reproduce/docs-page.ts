import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { writeText } from '../src/research/batch/write-text.ts';
import type { Table } from '../src/research/sim/report/chart.ts';
import { drawChart } from '../src/research/sim/report/plot.ts';
import { ABOUT, SIMILAR } from './checks.ts';
import type { Finding } from './findings.ts';

export const HOW_TO_READ =
  'A claim is judged on means over seeds, averaged over the sweep unless it names a point. ' +
  `"Similar" and "level" mean within ${SIMILAR * 100}%, and "about" within ${ABOUT * 100}%, ` +
  `and for a share also within ${SIMILAR * 100} points. ` +
  '"Within noise" means that the 95% interval, paired by seed, allows the other answer. ' +
  'Shares run from 0 to 1, delays are in milliseconds and traffic is in bytes.';

/** Replaces what stands between a name's two comments, or adds them at the end. */
export function withBlock(page: string, name: string, text: string): string {
  const [open, close] = [`<!-- reproduce: ${name} -->`, `<!-- end: ${name} -->`];
  const block = `${open}\n\n${text}\n\n${close}`;
  const start = page.indexOf(open);
  const end = page.indexOf(close, start);
  if (start < 0 || end < 0) return `${page.trimEnd()}\n\n${block}\n`;
  return page.slice(0, start) + block + page.slice(end + close.length);
}

export const asMarkdown = ({ head, rows }: Table): string =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

export async function writePage(path: string, page: string): Promise<void> {
  writeText(path, await format(page, { ...(await resolveConfig(path)), filepath: path }));
}

function blockOf({ figure, method, claims }: Finding): string {
  return [
    `### ${figure.title}`,
    `\`npm run reproduce ${figure.name}\`: ${method}`,
    figure.illustration !== undefined && `![${figure.title}](images/${figure.name}.svg)`,
    asMarkdown(claims),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/**
 * Writes each finding to its paper's page, and returns the folder of those pages. Only these
 * findings' blocks are rewritten, so a page's prose and other figures stay.
 */
export async function writeDocs(parent: string, findings: Finding[]): Promise<string> {
  const folder = join(parent, 'papers');
  for (const finding of findings) {
    const { paper, figure, charts } = finding;
    const path = join(folder, `${paper.name}.md`);
    const page = existsSync(path) ? readFileSync(path, 'utf8') : `# ${paper.title}\n`;
    const withMethod = withBlock(page, 'method', HOW_TO_READ);
    await writePage(path, withBlock(withMethod, figure.name, blockOf(finding)));
    const chart = charts[figure.illustration ?? -1];
    if (chart) writeText(join(folder, 'images', `${figure.name}.svg`), `${drawChart(chart)}\n`);
  }
  return folder;
}
