import type { Report, Section, Table } from './chart.ts';
import { drawChart } from './plot.ts';

const STYLE = `
body { margin: 0 auto; max-width: 86rem; padding: 1rem 1.25rem 3rem; color: #1a1a1a;
  background: #fff; font: 1rem/1.5 system-ui, sans-serif }
h2 { margin: 2rem 0 0.25rem; padding-top: 1rem; border-top: 1px solid #ddd; font-size: 1.2rem }
p { max-width: 52rem; margin: 0.25rem 0 1rem; color: #444 }
nav { columns: 20rem; font-size: 0.9rem }
nav a { display: block; color: #005a8e }
.charts { display: grid; gap: 1rem; align-items: end;
  grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)) }
.charts svg { width: 100%; height: auto }
.table { overflow-x: auto }
table { border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.3rem 1.25rem 0.3rem 0; border-bottom: 1px solid #ddd; text-align: left;
  vertical-align: top }
.short { white-space: nowrap }`;

const SHORT_CELL_CHARACTERS = 24;
const SECTIONS_WITHOUT_CONTENTS = 4;

const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function tableOf({ head, rows }: Table, title: string): string {
  const cell = (text: string): string =>
    `<td${text.length <= SHORT_CELL_CHARACTERS ? ' class="short"' : ''}>${escape(text)}</td>`;
  return `<div class="table" tabindex="0" role="region" aria-label="${escape(title)}"><table>
<thead><tr>${head.map((name) => `<th scope="col">${escape(name)}</th>`).join('')}</tr></thead>
<tbody>${rows.map((row) => `<tr>${row.map(cell).join('')}</tr>`).join('\n')}</tbody>
</table></div>`;
}

function sectionOf({ title, note, charts, table }: Section, index: number): string {
  return [
    `<h2 id="section-${index}">${escape(title)}</h2>`,
    note && `<p>${escape(note)}</p>`,
    charts && `<div class="charts">${charts.map(drawChart).join('\n')}</div>`,
    table && tableOf(table, title),
  ]
    .filter(Boolean)
    .join('\n');
}

/** One HTML page with no script, which loads nothing. */
export function drawReport({ title, note, sections }: Report): string {
  const links = sections.map((one, at) => `<a href="#section-${at}">${escape(one.title)}</a>`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escape(title)}</title>
<style>${STYLE}</style>
<main>
<h1>${escape(title)}</h1>
<p>${escape(note)}</p>
${sections.length > SECTIONS_WITHOUT_CONTENTS ? `<nav>${links.join('')}</nav>` : ''}
${sections.map(sectionOf).join('\n')}
</main>
</html>
`;
}
