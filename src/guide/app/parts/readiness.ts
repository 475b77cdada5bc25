import { html, nothing } from 'lit';
import { ESSENTIALS } from '../mesh.ts';
import { t } from '../words.ts';
import { HoldingElement } from './holding.ts';
import { icon } from './icons.ts';

/** "Saving for offline", and then "Ready offline". */
class Readiness extends HoldingElement {
  protected readonly names = ESSENTIALS;

  override render(): unknown {
    if (!this.holding) return nothing;
    const { documents, totalDocuments, fits } = this.holding;
    const isReady = totalDocuments > 0 && documents === totalDocuments;
    const state = isReady ? 'ready' : fits ? 'saving' : 'noRoom';
    return html`<p class="status ${state}" role="status">
      ${icon(isReady ? 'check' : fits ? 'download' : 'warning')} ${t(`offline.${state}`)}
    </p>`;
  }
}

customElements.define('offline-readiness', Readiness);
