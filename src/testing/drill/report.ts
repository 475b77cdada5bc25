import type { Finding } from '../../server/check/finding.ts';
import type { Check } from '../../server/check/index.ts';
import { summaryOf } from '../../server/check/text.ts';
import { escapeHtml as escape } from '../../server/http/escape.ts';
import type { Drill, DrilledPage } from './index.ts';
import type { Look } from './look.ts';

const MAX_LISTED = 30;

const STYLE = `
:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif; --bad: light-dark(#b3261e, #ffb4ab); --warn: light-dark(#8a5a00, #ffd180); --good: light-dark(#1b6b3a, #8fd9a8) }
body { max-width: 60rem; margin: auto; padding: 1.5rem 1rem 4rem; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.2 }
h2 { margin-top: 2.5rem } h3 { margin: 0; font-size: 1.05rem }
article { margin: 1rem 0; padding: 1rem; border: 1px solid #8886; border-radius: .6rem }
article p, article ul { margin: .4rem 0 }
.page { display: grid; grid-template-columns: repeat(2, minmax(0, 15rem)) minmax(0, 1fr); gap: .5rem 1rem }
.page h3 { grid-column: 1 / -1 }
@media (max-width: 46rem) { .page { grid-template-columns: 1fr 1fr } .page div { grid-column: 1 / -1 } }
figure { margin: 0 } figcaption, .quiet { font-size: .9rem; opacity: .8 }
img { display: block; width: 100%; height: auto; border: 1px solid #8886; border-radius: .3rem }
pre { padding: 1rem; overflow: auto; background: #8882; border-radius: .6rem }
.fault, .fails, .partly { color: var(--bad) } .warning { color: var(--warn) } .whole { color: var(--good) }`;

const VERDICTS = { fails: 'Does not open', partly: 'Parts are missing', whole: 'Opens' };
const LINKS = {
  signalling: 'They found each other through signalling.',
  code: 'They did not find each other by themselves, and were paired by code.',
  none: 'They could not link.',
};
const SOURCES: Record<string, string> = {
  peer: 'from the other browser',
  local: "from this browser's store",
  stale: 'an expired copy',
};

function list(items: string[]): string {
  const more = items.length > MAX_LISTED ? `<li>and ${items.length - MAX_LISTED} more` : '';
  return `<ul>${items
    .slice(0, MAX_LISTED)
    .map((item) => `<li>${escape(item)}`)
    .join('')}${more}</ul>`;
}

const findingOf = ({ level, problem, items, pages, cure }: Finding): string =>
  `<article><h3><span class="${level}">${level === 'fault' ? 'Fault' : 'Warning'}:</span> ${escape(problem)}</h3>
${items.length > 0 ? list(items) : ''}<p>${escape(cure)}</p>
${pages.length > 0 ? `<details><summary>Pages (${pages.length})</summary>${list(pages)}</details>` : ''}</article>`;

function figureOf({ picture }: Look, caption: string, path: string): string {
  const image = picture
    ? `<img width="390" height="660" loading="lazy" alt="${escape(`${path}: ${caption}`)}" src="data:image/jpeg;base64,${picture.toString('base64')}">`
    : '<p>No picture could be taken.</p>';
  return `<figure><figcaption>${caption}</figcaption>${image}</figure>`;
}

function pageOf({ path, online, offline, missing, elsewhere, verdict }: DrilledPage): string {
  const source = offline.hasOpened && SOURCES[offline.source ?? ''];
  const notes = [
    source ? `<p>Offline, it came ${source.startsWith('from') ? '' : 'as '}${source}.</p>` : '',
    online.hasOpened ? '' : '<p>It did not open online either.</p>',
    missing.length > 0 ? `<p>Missing:</p>${list(missing)}` : '',
    verdict === 'partly' && missing.length === 0
      ? `<p>It shows ${offline.textChars} of its ${online.textChars} characters.</p>`
      : '',
    elsewhere.length > 0 ? `<p>Missing, from other hosts:</p>${list(elsewhere)}` : '',
  ];
  return `<article class="page"><h3><span class="${verdict}">${VERDICTS[verdict]}:</span> ${escape(path)}</h3>
${figureOf(online, 'Online', path)}${figureOf(offline, 'Offline', path)}<div>${notes.join('')}</div></article>`;
}

/** One file, with its pictures in it and no script. The pages that fared worst come first. */
export function* reportOf(
  site: string,
  check: Check,
  { pages, link, notes }: Drill,
): Iterable<string> {
  const order = Object.keys(VERDICTS);
  const whole = pages.filter(({ verdict }) => verdict === 'whole').length;
  yield `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="content-security-policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Outage drill: ${escape(site)}</title><style>${STYLE}</style><main>
<p class="quiet">Outage drill of ${escape(site)}</p>
<h1 class="${check.isReady ? 'whole' : 'fault'}">${summaryOf(check)}</h1>
<p>One browser read the site. Then the site and its signalling were cut off, and a second browser opened
every page: <b>${whole} of ${pages.length} opened whole</b>. ${LINKS[link]} ${escape(notes.join(' '))}</p>
<p class="quiet">Both were Chromium, awake, on one machine, with a tab left open. Neither could reach any other host, even online.</p>
${check.findings.length > 0 ? `<h2>What to mend</h2>${check.findings.map(findingOf).join('')}` : ''}
${Object.keys(check.config).length > 0 ? `<p>Put this in hopcache.config.json:</p><pre tabindex="0">${escape(JSON.stringify(check.config, undefined, 2))}</pre>` : ''}
<h2>Pages</h2>`;
  for (const page of pages.toSorted((a, b) => order.indexOf(a.verdict) - order.indexOf(b.verdict)))
    yield pageOf(page);
  yield '</main></html>\n';
}
