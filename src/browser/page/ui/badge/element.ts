import { html, LitElement, nothing, type TemplateResult } from 'lit';
import { MISSING_META } from '../../../bridge/frame-host.ts';
import type { Hopcache, PageSource, Relaying, Status } from '../../api/types.ts';
import { formatAge, formatSize } from './format.ts';
import { placeBadge, siteWindow } from './place.ts';
import type { SheetName } from './sheet.ts';
import { strings } from './strings.ts';
import { styles } from './styles.ts';
import { theme } from './theme.ts';
import { fill, spoken } from './translation.ts';
import { own } from '../../own/listeners.ts';

/** Few visitors open these. The worker has stored them, so they open offline too. */
const SHEETS = {
  pair: () => import('../pairing/element.ts'),
  check: () => import('./check/element.ts'),
};

/** Until some tab leads, nobody has asked the origin. */
const hasNoUplink = ({ id, uplink }: Status): boolean => id !== '' && !uplink;

const isMissing = (): boolean =>
  siteWindow().document.querySelector(`meta[name=${MISSING_META}]`) !== null;

/** A button that counts the neighbours, and the panel that it opens. */
export class Badge extends LitElement {
  static override styles = [theme, styles];
  static override properties = { status: { state: true }, open: { state: true } };

  declare hopcache: Hopcache;
  declare private status?: Status;
  declare private open?: boolean;

  /** When `status` was read: the page has aged by the time since. */
  #readAtMs = 0;
  #reads = 0;
  #problem = '';
  #sheet?: Element;
  #isPlacing = false;
  #ticker?: ReturnType<typeof setInterval>;

  override connectedCallback(): void {
    super.connectedCallback();
    this.hopcache.addEventListener('change', own(this.#read));
    void this.hopcache.ready.then(this.#read);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.hopcache.removeEventListener('change', this.#read);
    this.#setOpen(false);
    this.#sheet?.remove();
  }

  readonly #read = (): void => {
    const read = ++this.#reads;
    void this.hopcache.status().then((status) => {
      if (read !== this.#reads) return;
      this.#readAtMs = Date.now();
      this.status = status;
    });
  };

  /** Each page in the frame has a new window, and a listener is never added twice. */
  override updated(): void {
    const view = siteWindow();
    for (const target of [window, view]) {
      const listen = this.open ? 'addEventListener' : 'removeEventListener';
      for (const type of ['keydown', 'pointerdown']) target[listen](type, this.#dismiss, true);
    }
    if (this.hasAttribute('inline')) return;
    for (const target of [view, visualViewport])
      for (const type of ['scroll', 'resize', 'load']) target?.addEventListener(type, this.#place);
    this.#place();
  }

  readonly #place = (): void => {
    if (this.#isPlacing) return;
    this.#isPlacing = true;
    requestAnimationFrame(() => {
      this.#isPlacing = false;
      const box = this.renderRoot.querySelector('aside');
      if (box) placeBadge(box);
    });
  };

  /** A closed badge runs no timer, and hears none of the site's keys or taps. */
  #setOpen(open: boolean): void {
    this.open = open;
    this.#problem = '';
    clearInterval(this.#ticker);
    if (!open) return;
    this.#read();
    this.#ticker = setInterval(() => this.requestUpdate(), 1000);
  }

  readonly #dismiss = (event: Event): void => {
    if (event.type === 'pointerdown') {
      if (event.target !== this) this.#setOpen(false);
    } else if ((event as KeyboardEvent).key === 'Escape') {
      this.#close();
    }
  };

  readonly #close = (): void => {
    if (document.activeElement === this) this.renderRoot.querySelector('button')?.focus();
    this.#setOpen(false);
  };

  async #save(saving: Promise<void>): Promise<void> {
    this.#problem = await saving.then(
      () => '',
      () => strings.notSaved,
    );
    this.#read();
  }

  /** The question's buttons are about to go, and would take the keyboard's place with them. */
  #answer(relay: boolean): void {
    this.renderRoot.querySelector('section')?.focus();
    void this.#save(this.hopcache.setRelaying(relay));
  }

  readonly #openSheet = async (name: SheetName): Promise<void> => {
    const module = await SHEETS[name]().catch(() => undefined);
    if (!module) {
      this.#problem = strings.notOpened;
      this.open = true;
      return this.requestUpdate();
    }
    // A dialog gives the focus back to where it was when it opened.
    this.#close();
    this.#sheet?.remove();
    this.#sheet = new module.default(this.hopcache, (next) => void this.#openSheet(next));
    this.renderRoot.append(this.#sheet);
  };

  override render(): TemplateResult | typeof nothing {
    const { status, open = false } = this;
    if (!status) return nothing;
    const sharing = status.sharing && !status.unavailable;
    const nearby = status.neighbours.length;
    const expired = status.page?.detail === 'stale';
    const summary = sharing ? fill(strings.nearby, { count: nearby }) : strings.off;
    const asking = sharing && status.relaying === 'ask' && status.uplink && nearby > 0;
    const isPublic = status.page?.isPublic;
    const isUnshared = sharing && status.id !== '' && !status.page && !isMissing();
    const hint =
      [isPublic && strings.publicHint, expired && strings.expiredHint]
        .filter(Boolean)
        .join(' · ') || (asking ? strings.askingHint : isUnshared && strings.unsharedHint);
    const isCutOff = hasNoUplink(status);
    const look =
      expired || isPublic || isCutOff
        ? 'warning'
        : asking
          ? 'asking'
          : sharing && nearby
            ? 'linked'
            : '';
    return html`<aside lang=${spoken.language} dir=${spoken.direction} aria-label=${strings.title}>
      <button class="pill ${look}" aria-expanded=${open} @click=${() => this.#setOpen(!open)}>
        <span
          >${isCutOff ? html`<strong>${strings.noUplink}</strong> ` : nothing}${hint ? `${summary} · ${hint}` : summary}</span
        >
      </button>
      ${open ? this.#panel(status) : nothing}
    </aside>`;
  }

  #panel(status: Status): TemplateResult {
    const { unavailable, page, stored, sharing } = status;
    const facts = html`<dl>
      ${this.#pageFacts(page)}
      <dt>${strings.storedLabel}</dt>
      <dd>${fill(strings.stored, { count: stored.documents, size: formatSize(stored.bytes) })}</dd>
    </dl>`;
    const choice = html`<button
        role="switch"
        aria-checked=${sharing}
        aria-describedby="reveals"
        @click=${() => this.#save(this.hopcache.setSharing(!sharing))}
      >
        ${strings.share}
      </button>
      <p id="reveals" class="quiet">${strings.reveals}</p>
      ${sharing ? this.#relayChoice(status.relaying) : nothing}`;
    const opener = (name: SheetName): TemplateResult =>
      html`<button aria-haspopup="dialog" @click=${() => this.#openSheet(name)}>
        ${strings[name]}
      </button>`;
    const reload = html`<button @click=${() => siteWindow().location.reload()}>
      ${strings.reload}
    </button>`;
    // Without WebRTC the store still answers, so the page's source and age still matter.
    return html`<section tabindex="-1">
      <h2>${strings.title}</h2>
      ${hasNoUplink(status) ? html`<p class="outage">${strings.noUplinkAdvice[status.neighbours.length > 0 ? 'linked' : 'alone']}</p>` : nothing}
      ${page?.isPublic ? html`<p class="outage">${strings.publicCopy}</p>` : nothing}
      ${page || !unavailable ? facts : nothing}
      ${unavailable ? html`<p>${strings.unavailable[unavailable]} ${strings.stillWorks}</p>` : choice}
      ${this.#problem ? html`<p role="alert">${this.#problem}</p>` : nothing}
      <div class="actions">
        ${(page?.detail === 'stale' || page?.isPublic) && status.uplink ? reload : nothing}
        ${sharing && !unavailable ? opener('pair') : nothing} ${opener('check')}
      </div>
      <button class="close" aria-label=${strings.close} @click=${this.#close}>×</button>
    </section>`;
  }

  #relayChoice(relaying: Relaying): TemplateResult {
    const cost = html`<p id="cost" class="quiet">
      ${relaying === 'spent' ? strings.relaySpent : strings.relayCost}
    </p>`;
    if (relaying === 'ask') {
      return html`<div class="ask" role="group" aria-labelledby="question" aria-describedby="cost">
        <strong id="question">${strings.relayQuestion}</strong>
        ${cost}
        <div class="actions">
          <button @click=${() => this.#answer(true)}>${strings.relayYes}</button>
          <button @click=${() => this.#answer(false)}>${strings.relayNo}</button>
        </div>
      </div>`;
    }
    const on = relaying !== 'off';
    return html`<button
        role="switch"
        aria-checked=${on}
        aria-describedby="cost"
        @click=${() => this.#save(this.hopcache.setRelaying(!on))}
      >
        ${strings.relay}
      </button>
      ${cost}`;
  }

  #pageFacts(page: PageSource | null): TemplateResult {
    const age = page && formatAge(page.ageMs + Date.now() - this.#readAtMs);
    const noSource = isMissing() ? strings.notFound : strings.notShared;
    return html`<dt>${strings.sourceLabel}</dt>
      <dd>${page ? fill(strings.source[page.detail], { count: page.hops }) : noSource}</dd>
      ${
        age
          ? html`<dt>${strings.ageLabel}</dt>
              <dd>${age}</dd>`
          : nothing
      }`;
  }
}
