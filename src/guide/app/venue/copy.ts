import { html, type PropertyValues, type TemplateResult } from 'lit';
import { GuideElement } from '../element.ts';
import { t } from '../words.ts';

const CONFIRM_MS = 2500;

/** Some text, and a button that copies it. Where the clipboard refuses, it is selected instead. */
export class Copy extends GuideElement {
  static override properties = { text: {}, label: {}, outcome: { state: true } };
  declare text: string;
  declare label: string;
  declare outcome: string | undefined;

  #timer: ReturnType<typeof setTimeout> | undefined;

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has('text')) this.outcome = undefined;
  }

  protected override render(): TemplateResult {
    // A line that broke inside a flag would be misread.
    const parts = this.text
      .split(/( )/)
      .map((part) => (part.startsWith('--') ? html`<span>${part}</span>` : part));
    return html`<code dir="ltr" translate="no">${parts}</code>
      <button type="button" class="button" @click=${this.#copy}>
        <span aria-live="polite">${this.outcome ?? this.label}</span>
      </button>`;
  }

  readonly #copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(this.text);
      this.outcome = t('copy.done');
    } catch {
      getSelection()?.selectAllChildren(this.querySelector('code') ?? this);
      this.outcome = t('copy.refused');
    }
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.outcome = undefined), CONFIRM_MS);
  };
}

customElements.define('guide-copy', Copy);
