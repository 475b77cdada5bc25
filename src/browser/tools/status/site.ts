import { html, nothing, type TemplateResult } from 'lit';
import { OWN_PATHS } from '../../../content/paths.ts';
import { posterLink } from '../../../peer/dial/poster-link.ts';
import type { SiteReport, Summary, Verdict } from '../../../peer/pulse/report.ts';
import { qr, timeOf } from '../tool.ts';
import { percent, plotsOf } from './plots.ts';

/** Each makes the code denser. */
const MAX_ADDRESSES = 3;

const ANSWERS: Record<Verdict['level'], string> = {
  yes: 'Yes, the crowd would survive an outage now',
  partly: 'The crowd would partly survive an outage now',
  no: 'No, the crowd would not survive an outage now',
  unknown: 'Nobody is here yet',
};

export function verdictCard({ level, reasons }: Verdict): TemplateResult {
  return html`<section class="card verdict ${level}">
    <h2>${ANSWERS[level]}</h2>
    ${
      reasons.length > 0
        ? html`<ul class="list">
            ${reasons.map(({ text, cure }) => html`<li>${text} <span class="quiet">${cure}</span></li>`)}
          </ul>`
        : nothing
    }
  </section>`;
}

function figuresOf(summary: Summary): TemplateResult {
  const { awake, linked, essentials, newest, fromPeers, failed, seeds, withSeed, offline } =
    summary;
  const figures = {
    'Phones awake': awake.toLocaleString('en'),
    Linked: percent(linked),
    'Hold the essentials': percent(essentials),
    'Know the newest release': percent(newest),
    'Bytes from peers': percent(fromPeers),
    'Failed requests, in 10 minutes': failed.toLocaleString('en'),
    'Seeds in reach': String(seeds.length),
    'Linked to a seed': percent(withSeed),
    'Cannot reach the site': percent(offline),
  };
  return html`<dl class="figures">
    ${Object.entries(figures).map(
      ([label, value]) =>
        html`<div>
          <dt>${label}</dt>
          <dd>${value}</dd>
        </div>`,
    )}
  </dl>`;
}

function postsOf({ posts }: Summary): TemplateResult | typeof nothing {
  const items = posts.map(
    ({ at, text, reach }) =>
      html`<li class="stack">
        <p><bdi>${text ?? 'A staff post'}</bdi></p>
        <p class="row">
          <progress aria-label="Reach" .value=${reach ?? 0}></progress
          ><span class="quiet">${timeOf(at)} · ${percent(reach)} of phones</span>
        </p>
      </li>`,
  );
  return posts.length > 0
    ? html`<section class="card">
        <h2>How far announcements have reached</h2>
        <ul class="list">
          ${items}
        </ul>
      </section>`
    : nothing;
}

function seedsOf({ seeds }: Summary): TemplateResult | typeof nothing {
  const items = seeds.map(
    ({ addresses, links, missing }) =>
      html`<li>
        ${addresses[0]?.replace(/\/.*/, '') ?? 'A seed with no private address'}
        <span class="quiet"
          >${links} linked ·
          ${missing > 0 ? `lacks ${missing} of the files` : 'has the whole site'}</span
        >
      </li>`,
  );
  return seeds.length > 0
    ? html`<section class="card">
        <h2>Seeds</h2>
        <ul class="list">
          ${items}
        </ul>
      </section>`
    : nothing;
}

function rehearsalOf(root: string | undefined, { seeds }: Summary): TemplateResult {
  const addresses = seeds.flatMap((seed) => seed.addresses).slice(0, MAX_ADDRESSES);
  const link = root && posterLink(root + OWN_PATHS.rehearsal, addresses);
  return html`<section class="card">
    <h2>Rehearse on two phones</h2>
    ${
      link
        ? html`<p>
              Scan this with two phones on the venue’s Wi‑Fi, ideally an iPhone and an Android. It
              takes five minutes.
            </p>
            ${qr(link, 'QR code for the rehearsal')}<a href=${link}
              >${root}${OWN_PATHS.rehearsal}</a
            >`
        : html`<p>
            Open <code>${OWN_PATHS.rehearsal}</code> under your site’s address on two phones.
          </p>`
    }
  </section>`;
}

export function siteOf(site: SiteReport, root: string | undefined): TemplateResult {
  const { summary, verdict, history } = site;
  return html`${verdictCard(verdict)} ${figuresOf(summary)} ${postsOf(summary)} ${seedsOf(summary)}
    <section class="card">
      <h2>The last hours</h2>
      ${plotsOf(history)}
    </section>
    ${rehearsalOf(root, summary)}`;
}
