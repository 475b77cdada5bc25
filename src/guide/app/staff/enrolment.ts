import { html, type TemplateResult } from 'lit';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import { GuideElement } from '../element.ts';
import '../parts/code-entry.ts';
import '../venue/copy.ts';
import { qr } from '../venue/qr.ts';
import { t } from '../words.ts';

/** The steps by which a phone becomes a staff phone. It fires `enrolled` when a code is taken. */
export class Enrolment extends GuideElement {
  static override properties = { key: {} };
  declare bulletins: Bulletins;
  declare key: string;

  protected override render(): TemplateResult {
    const command = t('enrol.commandLine', { key: this.key });
    return html`<ol class="stack staff-steps">
      <li class="card stack">
        <h2>${t('enrol.key')}</h2>
        ${qr(this.key, t('enrol.qr'))}
        <guide-copy .text=${this.key} .label=${t('enrol.copyKey')}></guide-copy>
        <p class="quiet">${t('enrol.keyHint')}</p>
      </li>
      <li class="card stack">
        <h2>${t('enrol.command')}</h2>
        <guide-copy .text=${command} .label=${t('enrol.copyCommand')}></guide-copy>
        <p class="quiet">${t('enrol.commandHint')}</p>
      </li>
      <li class="card stack">
        <h2>${t('enrol.offline')}</h2>
        <code-entry
          .label=${t('enrol.code')}
          .action=${t('enrol.submit')}
          .accept=${this.#enrol}
        ></code-entry>
      </li>
    </ol>`;
  }

  readonly #enrol = async (code: string): Promise<void> => {
    await this.bulletins.enrol(code);
    this.dispatchEvent(new Event('enrolled'));
  };
}

customElements.define('staff-enrolment', Enrolment);
