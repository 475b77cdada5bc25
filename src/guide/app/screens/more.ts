import { html, nothing } from 'lit';
import { installOffer } from '../install.ts';
import { href } from '../model/route.ts';
import { section } from '../parts/groups.ts';
import { icon } from '../parts/icons.ts';
import { item } from '../parts/item.ts';
import { sourceNote } from '../parts/notes.ts';
import '../parts/offline-switch.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

function installation(): unknown {
  const install = installOffer();
  if (install) {
    return html`<div class="menu">
      <button class="item" @click=${install}>
        ${icon('download')}
        <span class="label">${t('install.button')} <small>${t('install.hint')}</small></span>
      </button>
    </div>`;
  }
  // Safari on a phone makes no offer. It alone has this, which is true once installed.
  const { standalone } = navigator as { standalone?: boolean };
  const isByHand = standalone === false && navigator.maxTouchPoints > 0;
  return isByHand ? html`<p class="notice">${icon('info')} ${t('install.ios')}</p>` : nothing;
}

const more: Screen = () => {
  const { venue, programme, hopcache } = guide;
  const pages = (venue.value?.pages ?? []).map(({ id, title }) =>
    item(href('page', id), icon('info'), title),
  );
  const device = html`${hopcache ? html`<offline-switch></offline-switch>` : nothing}
  ${installation()} ${sourceNote()}`;
  return {
    title: t('nav.more'),
    body: html`<ul class="menu">
        ${programme.speakers.size ? item(href('speakers'), icon('person'), t('nav.speakers')) : nothing}
        ${item(href('news'), icon('bell'), t('nav.news'))}
        ${item(href('share'), icon('share'), t('nav.share'))}
      </ul>
      ${
        pages.length > 0
          ? section(
              t('more.info'),
              html`<ul class="menu">
                ${pages}
              </ul>`,
            )
          : nothing
      }
      ${section(t('more.device'), device)}
      ${
        hopcache
          ? html`<ul class="menu">
              ${item(href('staff'), icon('key'), t('nav.staff'))}
            </ul>`
          : nothing
      }`,
  };
};

export default more;
