import { html, nothing, type TemplateResult } from 'lit';
import type { Holding } from '../../../browser/page/api/types.ts';
import { patternsFor } from '../mesh.ts';
import { guide } from '../state.ts';
import { size, t } from '../words.ts';
import { HoldingElement } from './holding.ts';

function summary({
  isPinned,
  fits,
  documents,
  totalDocuments,
  bytes,
  totalBytes,
}: Holding): string {
  const values = { size: size(totalBytes), done: size(bytes) };
  if (documents === totalDocuments && isPinned) return t('offline.done', values);
  if (!fits) return t('offline.full', values);
  return t(isPinned ? 'offline.progress' : 'offline.hint', values);
}

/** "Keep everything offline", with its size and progress. */
class OfflineSwitch extends HoldingElement {
  protected readonly names = ['*'];
  #hasFailed = false;

  async #set(isOn: boolean): Promise<void> {
    // A browser may refuse, and the guide is still kept for as long as there is space.
    if (isOn) navigator.storage?.persist?.().catch(() => false);
    try {
      await guide.hopcache?.[isOn ? 'pin' : 'unpin'](await patternsFor(['*']));
      this.#hasFailed = false;
    } catch {
      this.#hasFailed = true;
    }
    this.read();
  }

  override render(): TemplateResult | typeof nothing {
    const holding = this.holding;
    if (!holding) return nothing;
    const { isPinned, bytes, totalBytes } = holding;
    return html`<div class="menu">
      <button
        class="item"
        role="switch"
        aria-checked=${isPinned}
        @click=${() => this.#set(!isPinned)}
      >
        <span class="label">${t('offline.keep')} <small>${summary(holding)}</small></span>
      </button>
      ${
        isPinned && bytes < totalBytes
          ? html`<progress
              aria-label=${t('offline.keep')}
              max=${totalBytes}
              value=${bytes}
            ></progress>`
          : nothing
      }
      ${this.#hasFailed ? html`<p class="notice bad" role="alert">${t('offline.failed')}</p>` : nothing}
    </div>`;
  }
}

customElements.define('offline-switch', OfflineSwitch);
