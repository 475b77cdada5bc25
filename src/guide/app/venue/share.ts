import { html, nothing, type TemplateResult } from 'lit';
import { href } from '../model/route.ts';
import { icon } from '../parts/icons.ts';
import { titleOf } from '../parts/placing.ts';
import type { Screen } from '../screen.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import './copy.ts';
import { qr } from './qr.ts';

const LOOPBACK = /(^|\.)localhost$|^127(\.\d+){3}$|^\[::1\]$/;

/** The link that the system's share sheet last failed to take. */
let unsent: string | undefined;

async function send(title: string, url: string): Promise<void> {
  unsent = undefined;
  try {
    await navigator.share({ title, url });
  } catch (error) {
    const isDismissed = error instanceof Error && error.name === 'AbortError';
    if (!isDismissed) unsent = url;
  }
  guide.changed();
}

/** A denser code is too fine for a phone's screen and camera. */
const MAX_QR_CHARS = 1000;

export function linkCard(heading: string, name: string, url: string): TemplateResult {
  const hint =
    url.length > MAX_QR_CHARS
      ? 'share.tooLong'
      : LOOPBACK.test(location.hostname)
        ? 'share.local'
        : 'share.hint';
  return html`<div class="card stack">
    <h2 dir="auto">${heading}</h2>
    ${url.length > MAX_QR_CHARS ? nothing : qr(url, t('share.qr', { name: heading }))}
    <p class="quiet">${t(hint)}</p>
    <guide-copy .text=${url} .label=${t('share.copy')}></guide-copy>
    ${
      'share' in navigator
        ? html`<button class="button primary" @click=${() => send(name, url)}>
            ${icon('link')} ${t('share.send')}
          </button>`
        : nothing
    }
    ${unsent === url ? html`<p class="notice bad" role="alert">${t('share.notSent')}</p>` : nothing}
  </div>`;
}

/** `#/share` shares the guide, and `#/share/<id>` a session. */
const screen: Screen = ({ id }) => {
  const session = guide.programme.byId.get(id);
  if (id && !guide.schedule.value) return { title: t('share.session'), body: t('app.loading') };
  if (id && !session) return undefined;
  const name = session ? titleOf(session) : settings.title;
  const url = new URL('.', location.href).href + (session ? href('session', id) : '');
  return {
    title: t(session ? 'share.session' : 'share.guide'),
    parent: session ? href('session', id) : href('more'),
    body: html`<div class="stack share">
      ${linkCard(name, name, url)}
      <p class="quiet">${t('share.firstVisit')}</p>
      ${session ? html`<a class="button" href=${href('share')}>${t('share.whole')}</a>` : nothing}
    </div>`,
  };
};

export default screen;
