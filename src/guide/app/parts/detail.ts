import { html, nothing, type TemplateResult } from 'lit';
import type { Detail, Link, SafeHtml } from '../../schedule.ts';
import { Feed } from '../model/feed.ts';
import type { Route } from '../model/route.ts';
import { here } from '../navigation.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { size, t } from '../words.ts';
import { section } from './groups.ts';
import { icon } from './icons.ts';
import { item } from './item.ts';
import { prose } from './prose.ts';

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

type Loading = Pick<Feed<Detail<SafeHtml>>, 'value' | 'hasFailed'>;

function fromDetails(kind: 'sessions' | 'speakers', id: string): Loading {
  const { details } = guide;
  details.need();
  return { value: details.value && (details.value[kind][id] ?? {}), hasFailed: details.hasFailed };
}

const talks = new WeakMap<Route, Feed<Detail<SafeHtml>>>();

/** It is fetched at each visit to its screen, and no longer tried for once that is left. */
function talk(id: string): Loading {
  const { route } = here;
  let feed = talks.get(route);
  if (!feed) {
    const made = new Feed<Detail<SafeHtml>>(`talks/${id}.json`, Boolean, guide.changed);
    here.addEventListener('change', () => made.stop(), { once: true });
    talks.set(route, (feed = made));
  }
  feed.need();
  return feed;
}

/** The abstract or biography, with its attachments and links. */
export function detail(kind: 'sessions' | 'speakers', id: string): unknown {
  const { value, hasFailed } =
    kind === 'sessions' && settings.hasTalkFiles ? talk(id) : fromDetails(kind, id);
  if (!value)
    return html`<p class="quiet">${t(hasFailed ? 'session.noDetails' : 'app.loading')}</p>`;
  const { text, attachments, links } = value;
  return html`${text ? prose(text, 'auto') : nothing}
  ${linkList(t('session.attachments'), attachments)} ${linkList(t('session.links'), links)}`;
}
