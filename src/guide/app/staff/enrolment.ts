import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import { openCamera, scan } from '../../../browser/page/ui/pairing/camera.ts';
import '../venue/copy.ts';
import { qr } from '../venue/qr.ts';
import { t } from '../words.ts';
import { DeskForm, valueOf } from './form.ts';

/** The steps by which a phone becomes a staff phone. It fires `enrolled` when a code is taken. */
export class Enrolment extends DeskForm {
  static override properties = { key: {}, code: { state: true }, stream: { state: true } };
  declare bulletins: Bulletins;
  declare key: string;
  declare code: string | undefined;
  declare stream: MediaStream | undefined;

  #stopScan: (() => void) | undefined;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#closeCamera();
  }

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
        <form class="stack" @submit=${this.#submit}>
          <label class="field">
            ${t('enrol.code')}
            <textarea
              rows="2"
              dir="ltr"
              spellcheck="false"
              autocapitalize="off"
              .value=${live(this.code ?? '')}
              @input=${(event: Event) => (this.code = valueOf(event))}
            ></textarea>
          </label>
          ${
            this.stream
              ? html`<video
                  aria-label=${t('enrol.camera')}
                  autoplay
                  playsinline
                  .muted=${true}
                  .srcObject=${this.stream}
                ></video>`
              : nothing
          }
          ${this.alert()}
          <div class="staff-pair">
            <button class="button primary">${t('enrol.submit')}</button>
            <button type="button" class="button" @click=${this.#toggleCamera}>
              ${t(this.stream ? 'enrol.stop' : 'enrol.scan')}
            </button>
          </div>
        </form>
      </li>
    </ol>`;
  }

  readonly #submit = (event: Event): void => {
    event.preventDefault();
    this.#enrol(this.code ?? '');
  };

  #enrol(text: string): void {
    const code = text.trim();
    if (!code) return this.complain(t('enrol.empty'));
    void this.attempt(async () => {
      await this.bulletins.enrol(code);
      this.code = '';
      this.#closeCamera();
      this.dispatchEvent(new Event('enrolled'));
    });
  }

  readonly #toggleCamera = async (): Promise<void> => {
    if (this.stream) return this.#closeCamera();
    await this.attempt(async () => {
      const camera = await openCamera();
      if (typeof camera === 'string') {
        return this.complain(t(camera === 'refused' ? 'enrol.refused' : 'enrol.missing'));
      }
      this.stream = camera;
      await this.updateComplete;
      const video = this.querySelector('video');
      // The visitor may have left while the browser asked for permission.
      if (!video || !this.isConnected) return this.#closeCamera();
      this.#stopScan = scan(video, (text) => this.#enrol(text));
    });
  };

  #closeCamera(): void {
    this.#stopScan?.();
    for (const track of this.stream?.getTracks() ?? []) track.stop();
    this.stream = undefined;
  }
}

customElements.define('staff-enrolment', Enrolment);
