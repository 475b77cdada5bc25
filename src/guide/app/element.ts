import { LitElement } from 'lit';
import { guide } from './state.ts';

/** An element that takes the page's styles, and redraws when the guide's state changes. */
export class GuideElement extends LitElement {
  readonly #redraw = (): void => this.requestUpdate();

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    guide.addEventListener('change', this.#redraw);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    guide.removeEventListener('change', this.#redraw);
  }
}
