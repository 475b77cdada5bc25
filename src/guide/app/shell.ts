import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { GuideElement } from './element.ts';
import { here, type Visit } from './navigation.ts';
import { bar, tabs } from './parts/bars.ts';
import { icon } from './parts/icons.ts';
import { toast } from './parts/toast.ts';
import { arrive, focusHeading, holdingPlace } from './place.ts';
import { viewOf } from './routes.ts';
import type { View } from './screen.ts';
import { settings } from './settings.ts';
import { guide } from './state.ts';
import { t } from './words.ts';

const BADGE = 'hopcache-badge';

function back(parent: string): TemplateResult {
  const onClick = (event: Event): void => {
    if (here.visit.depth === 0) return;
    event.preventDefault();
    history.back();
  };
  return html`<a class="back" href=${parent} @click=${onClick}>${icon('back')}${t('nav.back')}</a>`;
}

function page({ title, body, lead, actions, parent }: View): TemplateResult {
  return html`${parent ? back(parent) : nothing}
    <div class="heading">
      ${lead ? html`<div class="lead">${lead}</div>` : nothing}
      <h1 tabindex="-1"><bdi>${title}</bdi></h1>
      ${actions}
    </div>
    ${body}`;
}

/** `<guide-app>`: the bars, and the screen that the address names. */
export class Shell extends GuideElement {
  #isWaiting = true;
  #arrived?: { visit: Visit; path: string };
  #drawn = guide.programme;
  readonly #firstVisit = here.visit;

  override connectedCallback(): void {
    // Whatever stood in for the app while it loaded.
    if (!this.hasUpdated) this.replaceChildren();
    super.connectedCallback();
    here.addEventListener('change', () => this.requestUpdate());
  }

  override render(): TemplateResult {
    const { route } = here;
    const view = viewOf(route);
    this.#isWaiting = 'isWaiting' in view;
    document.title = [...new Set([view.title, settings.title])].join(' · ');
    const look = `screen-${route.name} ${view.isWide ? 'wide' : ''}`;
    return html`<div class="frame">
        <header>
          <button class="skip button" @click=${() => this.querySelector('h1')?.focus()}>
            ${t('nav.skip')}
          </button>
          ${bar(route)}
        </header>
        ${tabs(route)}
        <div class="dock"></div>
      </div>
      <main class=${this.#isWaiting ? 'waiting' : look}>
        ${keyed(`${route.name}/${route.id}`, page(view))}
      </main>
      ${toast(route)}`;
  }

  protected override update(changes: PropertyValues): void {
    const hadFocus = this.querySelector('main :focus');
    if (this.#drawn === guide.programme) super.update(changes);
    else holdingPlace(() => super.update(changes));
    this.#drawn = guide.programme;
    if (hadFocus && !hadFocus.isConnected) focusHeading();
  }

  protected override firstUpdated(): void {
    void customElements.whenDefined(BADGE).then(() => {
      const badge = document.querySelector(BADGE);
      badge?.setAttribute('inline', '');
      this.querySelector('.dock')?.append(badge ?? '');
    });
  }

  protected override updated(): void {
    const { visit, route } = here;
    const main = this.querySelector('main');
    const path = `${route.name}/${route.id}`;
    const last = this.#arrived;
    if (!main || this.#isWaiting || last?.visit === visit) return;
    this.#arrived = { visit, path };
    // A link that only changes the query of the same screen leaves the visitor where they are.
    if (last?.path === path && !visit.left && main.contains(document.activeElement)) return;
    // On loading, the focus is the browser's, or that of the page around this frame.
    arrive(main, visit, Boolean(last) || visit !== this.#firstVisit);
  }
}
