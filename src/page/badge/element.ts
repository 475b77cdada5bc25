import { html, LitElement, nothing, type TemplateResult } from 'lit';
import type { Hopcache, PageSource, Status } from '../api.ts';
import { formatAge, formatSize } from './format.ts';
import { strings } from './strings.ts';
import { styles } from './styles.ts';

/** A button that counts the neighbours, and the panel that it opens. */
export class Badge extends LitElement {
  static override styles = styles;
  static override properties = { status: { state: true }, open: { state: true } };

  declare hopcache: Hopcache;
  declare private status?: Status;
  declare private open?: boolean;

  /** When `status` was read: the page has aged by the time since. */
  #readAtMs = 0;
  #reads = 0;
  #notSaved = false;
  #ticker?: ReturnType<typeof setInterval>;

  override connectedCallback(): void {
    super.connectedCallback();
    this.hopcache.addEventListener('change', this.#read);
    void this.hopcache.ready.then(this.#read);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.hopcache.removeEventListener('change', this.#read);
    this.#setOpen(false);
  }

  readonly #read = (): void => {
    const read = ++this.#reads;
    void this.hopcache.status().then((status) => {
      if (read !== this.#reads) return;
      this.#readAtMs = Date.now();
      this.status = status;
    });
  };

  /** A closed badge runs no timer and listens to nothing of the site's. */
  #setOpen(open: boolean): void {
    this.open = open;
    clearInterval(this.#ticker);
    const listen = open ? 'addEventListener' : 'removeEventListener';
    document[listen]('keydown', this.#dismiss);
    document[listen]('pointerdown', this.#dismiss);
    if (!open) return;
    this.#read();
    this.#ticker = setInterval(() => this.requestUpdate(), 1000);
  }

  readonly #dismiss = (event: Event): void => {
    if (!(event instanceof KeyboardEvent)) {
      if (event.target !== this) this.#setOpen(false);
    } else if (event.key === 'Escape') {
      this.#close();
    }
  };

  readonly #close = (): void => {
    if (document.activeElement === this) this.renderRoot.querySelector('button')?.focus();
    this.#setOpen(false);
  };

  async #setSharing(on: boolean): Promise<void> {
    this.#notSaved = await this.hopcache.setSharing(on).then(
      () => false,
      () => true,
    );
    this.#read();
  }

  override render(): TemplateResult | typeof nothing {
    const { status, open = false } = this;
    if (!status) return nothing;
    const sharing = status.sharing && !status.unavailable;
    const nearby = status.neighbours.length;
    const expired = status.page?.detail === 'stale';
    const summary = sharing ? strings.nearby(nearby) : strings.off;
    const label = expired ? `${summary} · ${strings.expiredHint}` : summary;
    return html`<aside lang=${strings.language} aria-label=${strings.title}>
      <button
        class="pill ${expired ? 'expired' : sharing && nearby ? 'linked' : ''}"
        aria-expanded=${open}
        @click=${() => this.#setOpen(!open)}
      >
        ${label}
      </button>
      ${open ? this.#panel(status) : nothing}
    </aside>`;
  }

  #panel(status: Status): TemplateResult {
    const { unavailable, page, stored, sharing } = status;
    const facts = html`<dl>
      ${this.#pageFacts(page)}
      <dt>${strings.storedLabel}</dt>
      <dd>${strings.stored(stored.documents, formatSize(stored.bytes))}</dd>
    </dl>`;
    const choice = html`<button
        role="switch"
        aria-checked=${sharing}
        aria-describedby="reveals"
        @click=${() => this.#setSharing(!sharing)}
      >
        ${strings.share}
      </button>
      ${this.#notSaved ? html`<p role="alert">${strings.notSaved}</p>` : nothing}
      <p id="reveals">${strings.reveals}</p>`;
    // Without WebRTC the store still answers, so the page's source and age still matter.
    return html`<section tabindex="-1">
      <h2>${strings.title}</h2>
      ${page || !unavailable ? facts : nothing}
      ${unavailable ? html`<p>${strings.unavailable[unavailable]} ${strings.stillWorks}</p>` : choice}
      <button class="close" aria-label=${strings.close} @click=${this.#close}>×</button>
    </section>`;
  }

  #pageFacts(page: PageSource | null): TemplateResult {
    const age = page && formatAge(page.ageMs + Date.now() - this.#readAtMs);
    return html`<dt>${strings.sourceLabel}</dt>
      <dd>${page ? strings.source[page.detail](page.hops) : strings.notShared}</dd>
      ${
        age
          ? html`<dt>${strings.ageLabel}</dt>
              <dd>${age}</dd>`
          : nothing
      }`;
  }
}
