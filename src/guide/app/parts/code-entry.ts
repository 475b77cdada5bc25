import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { openCamera, scan } from '../../../browser/page/ui/pairing/camera.ts';
import { t } from '../words.ts';
import './code-entry.css';
import { GuideForm, valueOf } from './form.ts';

/** Takes a code that is pasted or scanned. */
export class CodeEntry extends GuideForm {
  static override properties = { code: { state: true }, stream: { state: true } };
  declare label: string;
  declare action: string;
  /** Rejects with the reason for a code that will not do. */
  declare accept: (code: string) => Promise<void>;
  declare code: string | undefined;
  declare stream: MediaStream | undefined;

  #stopScan: (() => void) | undefined;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#closeCamera();
  }

  protected override render(): TemplateResult {
    return html`<form class="stack" @submit=${this.#submit}>
      <label class="field">
        ${this.label}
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
      <div class="pair">
        <button class="button primary">${this.action}</button>
        <button type="button" class="button" @click=${this.#toggleCamera}>
          ${t(this.stream ? 'enrol.stop' : 'enrol.scan')}
        </button>
      </div>
    </form>`;
  }

  readonly #submit = (event: Event): void => {
    event.preventDefault();
    this.#take(this.code ?? '');
  };

  #take(text: string): void {
    const code = text.trim();
    if (!code) return this.complain(t('enrol.empty'));
    void this.attempt(async () => {
      await this.accept(code);
      this.code = '';
      this.#closeCamera();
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
      this.#stopScan = scan(video, (text) => this.#take(text));
    });
  };

  #closeCamera(): void {
    this.#stopScan?.();
    for (const track of this.stream?.getTracks() ?? []) track.stop();
    this.stream = undefined;
  }
}

customElements.define('code-entry', CodeEntry);
