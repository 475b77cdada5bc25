import { html, LitElement, type TemplateResult } from 'lit';
import type { Hopcache } from '../../api/types.ts';
import { strings } from './strings.ts';
import { spoken } from './translation.ts';

export type SheetName = 'pair' | 'check';

/** A modal dialog that the badge opens. It lasts until it is closed, and then removes itself. */
export abstract class Sheet extends LitElement {
  protected readonly hopcache: Hopcache;
  readonly #openSheet: (name: SheetName) => void;

  constructor(hopcache: Hopcache, openSheet: (name: SheetName) => void) {
    super();
    this.hopcache = hopcache;
    this.#openSheet = openSheet;
  }

  protected abstract readonly heading: string;
  protected abstract content(): TemplateResult;

  protected readonly close = (): void => this.renderRoot.querySelector('dialog')?.close();

  protected switchTo(name: SheetName): void {
    this.close();
    this.#openSheet(name);
  }

  protected override firstUpdated(): void {
    this.renderRoot.querySelector('dialog')?.showModal();
  }

  override render(): TemplateResult {
    return html`<dialog
      lang=${spoken.language}
      dir=${spoken.direction}
      aria-labelledby="heading"
      @close=${() => this.remove()}
    >
      <h2 id="heading" tabindex="-1">${this.heading}</h2>
      ${this.content()}
      <button class="close" aria-label=${strings.close} @click=${this.close}>×</button>
    </dialog>`;
  }
}
