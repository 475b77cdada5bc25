import type { Holding } from '../../../browser/page/api/types.ts';
import { GuideElement } from '../element.ts';
import { patternsFor } from '../mesh.ts';
import { guide } from '../state.ts';

/** An element that follows how much of some part of the guide this device has. */
export abstract class HoldingElement extends GuideElement {
  /** Patterns, from the guide's folder. */
  protected abstract readonly names: string[];
  protected holding?: Holding;
  #asked = 0;

  override connectedCallback(): void {
    super.connectedCallback();
    guide.hopcache?.addEventListener('change', this.read);
    this.read();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    guide.hopcache?.removeEventListener('change', this.read);
  }

  /** One question at a time, however fast the changes come. */
  protected readonly read = (): void => {
    if (this.#asked++ > 0) return;
    void patternsFor(this.names)
      .then((patterns) => guide.hopcache?.holding(patterns))
      // It fails when the leading tab changes, and a `change` follows that.
      .catch(() => this.holding)
      .then((holding) => {
        const isOutdated = this.#asked > 1;
        this.#asked = 0;
        this.holding = holding;
        this.requestUpdate();
        if (isOutdated) this.read();
      });
  };
}
