import { html, nothing, type TemplateResult } from 'lit';
import { unsafeHTML } from 'lit/directives/unsafe-html.js';
import type { Link } from '../../schedule.ts';
import { guide } from '../state.ts';
import { size, t } from '../words.ts';
import { section } from './groups.ts';
import { icon } from './icons.ts';
import { item } from './item.ts';

function linkItem({ title, url, bytes }: Link): TemplateResult | typeof nothing {
  // The site's own files and the web only, whatever made details.json.
  const scheme = /^([^/?#]*):/.exec(url)?.[1];
  if (scheme !== undefined && !/^(https?|mailto)$/i.test(scheme)) return nothing;
  const host = /^https?:\/\/(?:www\.)?([^/?#]+)/i.exec(url)?.[1];
  const type = /\.(\w{1,5})$/.exec(url)?.[1]?.toUpperCase();
  const hint = scheme ? host : [type, bytes && size(bytes)].filter(Boolean).join(' · ');
  return item(url, icon(scheme ? 'link' : 'file'), title || url, hint);
}

function linkList(title: string, links: Link[] = []): TemplateResult | typeof nothing {
  if (links.length === 0) return nothing;
  return section(
    title,
    html`<ul class="menu">
      ${links.map(linkItem)}
    </ul>`,
  );
}

/** The abstract or biography, with its attachments and links. */
export function detail(kind: 'sessions' | 'speakers', id: string): unknown {
  const { details } = guide;
  details.need();
  if (!details.value) {
    return html`<p class="quiet">${t(details.hasFailed ? 'session.noDetails' : 'app.loading')}</p>`;
  }
  const { text, attachments, links } = details.value[kind][id] ?? {};
  return html`${text ? html`<div class="prose" dir="auto">${unsafeHTML(text)}</div>` : nothing}
  ${linkList(t('session.attachments'), attachments)} ${linkList(t('session.links'), links)}`;
}
