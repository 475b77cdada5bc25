import { html, nothing, type TemplateResult } from 'lit';
import { remember } from '../model/favourites.ts';
import { codeIn, codeOf, MAX_SHARED, readCode } from '../model/plan-code.ts';
import type { Entry } from '../model/programme.ts';
import { href } from '../model/route.ts';
import '../parts/code-entry.ts';
import { empty } from '../parts/empty.ts';
import { section } from '../parts/groups.ts';
import { sessionCards } from '../parts/session-card.ts';
import type { Screen, View } from '../screen.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { linkCard } from '../venue/share.ts';
import { t } from '../words.ts';

function open(text: string): Promise<void> {
  const code = codeIn(text);
  if (!code) return Promise.reject(new Error(t('plan.notOne')));
  location.hash = href('plan', code);
  return Promise.resolve();
}

/** A home-screen app on an iPhone opens no links, so a plan can be pasted or scanned too. */
function passOn(): View {
  const { sessions } = guide.plan;
  const url = new URL('.', location.href).href + href('plan', codeOf(sessions));
  const count = Math.min(sessions.length, MAX_SHARED);
  return {
    title: t(count ? 'plan.pass' : 'plan.bring'),
    parent: href('saved'),
    body: html`<div class="stack share">
      ${count ? linkCard(t('plan.yours', { count }), settings.title, url) : nothing}
      <div class="card stack">
        <h2>${t('plan.open')}</h2>
        <p class="quiet">${t('plan.openHint')}</p>
        <code-entry .label=${t('plan.link')} .action=${t('plan.show')} .accept=${open}></code-entry>
      </div>
    </div>`,
  };
}

function received(code: string): View {
  const view = { title: t('plan.theirs'), parent: href('saved') };
  const plan = readCode(code, guide.programme.sessions);
  if (!plan) return { ...view, body: empty('warning', '', t('plan.notOne')) };
  const { entries, unknown } = plan;
  const { favourites } = guide.plan;
  const others = entries.filter(({ id }) => !favourites.has(id));
  const saveAll = (): void =>
    guide.setFavourites([...favourites.values(), ...others.map(remember)]);
  const list = (some: Entry[]): TemplateResult => sessionCards(some, { withDay: true });
  return {
    ...view,
    body: html`<p role="status">
        ${t('plan.common', { count: entries.length - others.length, total: entries.length })}
      </p>
      ${unknown ? html`<p class="notice warn">${t('plan.unknown', { count: unknown })}</p>` : nothing}
      ${others.length > 0 ? html`<button class="button primary" @click=${saveAll}>${t('plan.saveAll', { count: others.length })}</button>` : nothing}
      ${section(t('speaker.sessions'), list(entries))}`,
  };
}

/** `#/plan` passes the saved sessions on, and `#/plan/<code>` shows those of another phone. */
const screen: Screen = ({ id }) => (id ? received(id) : passOn());

export default screen;
