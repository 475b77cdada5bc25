import { html, nothing, type TemplateResult } from 'lit';
import { href, type Route } from '../model/route.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { icon, type IconName } from './icons.ts';

/** The tab that a screen with no tab of its own lies under. */
const UNDER: Record<string, string> = {
  session: 'programme',
  plan: 'saved',
  speaker: 'more',
  speakers: 'more',
  page: 'more',
  share: 'more',
  staff: 'more',
};

function mark(
  count: number,
  meaning: 'news.unread' | 'saved.changed',
): TemplateResult | typeof nothing {
  if (count === 0) return nothing;
  return html`<span class="count" aria-hidden="true">${count}</span>
    <span class="unseen">${t(meaning, { count })}</span>`;
}

export function bar(route: Route): TemplateResult {
  const count = guide.unread.length;
  return html`<a class="brand" href="#/">
      ${settings.logo ? html`<img src=${settings.logo} alt="" />` : nothing}
      <span dir="auto">${settings.title}</span>
    </a>
    <a class="bell" href=${href('news')} aria-current=${route.name === 'news' ? 'page' : nothing}>
      ${icon('bell')} <span class="name">${t('nav.news')}</span>
      ${mark(count, 'news.unread')}
    </a>`;
}

export function tabs(route: Route): TemplateResult {
  const tab = (
    name: 'now' | 'programme' | 'search' | 'saved' | 'map' | 'more',
    picture: IconName,
    extra?: unknown,
  ): TemplateResult => {
    const current = route.name === name ? 'page' : UNDER[route.name] === name ? 'true' : nothing;
    const onClick = (): void => {
      if (location.hash === href(name)) scrollTo(0, 0);
    };
    return html`<a href=${href(name)} aria-current=${current} @click=${onClick}>
      ${icon(picture)} <span class="name">${t(`nav.${name}`)}</span> ${extra}
    </a>`;
  };
  const count = guide.plan.flags.size;
  return html`<nav class="tabs" aria-label=${t('nav.label')}>
    ${tab('now', 'clock')} ${tab('programme', 'calendar')} ${tab('search', 'search')}
    ${tab('saved', 'star', mark(count, 'saved.changed'))}
    ${guide.venue.value?.maps.length ? tab('map', 'map') : nothing} ${tab('more', 'menu')}
  </nav>`;
}
