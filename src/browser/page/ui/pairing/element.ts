import { html, nothing, type TemplateResult } from 'lit';
import { mark, type Mark } from '../badge/mark.ts';
import { sheetStyles } from '../badge/sheet-styles.ts';
import { Sheet } from '../badge/sheet.ts';
import { openCamera, scan } from './camera.ts';
import { Flow, type Step } from './flow.ts';
import { pictureOf } from './picture.ts';
import { fill, translate } from '../badge/translation.ts';
import { strings } from './strings.ts';
import { styles } from './styles.ts';

translate('pair', strings);

/** A wrong code is refused sooner than this, and the scanner should not blink for it. */
const BUSY_AFTER_MS = 250;

const PROGRESS: Partial<Record<Step, number>> = {
  'show-invite': 1,
  'scan-invite': 1,
  'scan-reply': 2,
  'show-reply': 2,
};

const MARKS: Partial<Record<Step, Mark>> = {
  camera: 'busy',
  preparing: 'busy',
  linking: 'busy',
  linked: 'good',
  'linked-already': 'good',
  failed: 'bad',
};

/** Shows one code and scans the other. */
export default class PairingDialog extends Sheet {
  static override styles = [sheetStyles, styles];

  protected readonly heading = strings.title;
  readonly #flow = new Flow(this.hopcache, openCamera, () => this.#onFlow());
  /** The step on the screen, and the one whose title was last given the focus. */
  #step: Step = 'start';
  #focused: Step = 'start';
  #busyTimer: ReturnType<typeof setTimeout> | undefined;
  #copyNote = '';
  #video: HTMLVideoElement | null = null;
  #stopScanning: (() => void) | undefined;
  #wakeLock: Promise<WakeLockSentinel | undefined> | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    // A screen that locks while the other person fumbles would end the connection.
    this.#wakeLock = navigator.wakeLock?.request().catch(() => undefined);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#flow.close();
    this.#stopScanning?.();
    void this.#wakeLock?.then((lock) => lock?.release());
  }

  #onFlow(): void {
    const show = (): void => {
      this.#step = this.#flow.step;
      this.#copyNote = '';
      this.requestUpdate();
    };
    clearTimeout(this.#busyTimer);
    if (this.#step.startsWith('scan') && ['preparing', 'linking'].includes(this.#flow.step)) {
      this.#busyTimer = setTimeout(show, BUSY_AFTER_MS);
    } else {
      show();
    }
  }

  protected override updated(): void {
    if (this.#focused !== this.#step) this.renderRoot.querySelector('h3')?.focus();
    this.#focused = this.#step;
    const video = this.renderRoot.querySelector('video');
    if (video === this.#video) return;
    this.#video = video;
    this.#stopScanning?.();
    if (video) this.#stopScanning = scan(video, (text) => void this.#flow.take(text));
  }

  protected content(): TemplateResult {
    const step = this.#step;
    const { title, advice } = strings.steps[step];
    const [progress, kind] = [PROGRESS[step], MARKS[step]];
    return html`<div class=${kind ? 'outcome' : ''}>
        ${kind ? mark(kind) : nothing}
        ${progress ? html`<p class="progress">${fill(strings.progress, { step: progress })}</p>` : nothing}
        <h3 tabindex="-1" aria-describedby="advice">${title}</h3>
        <p id="advice" class="quiet">${step === 'failed' ? this.#flow.problem : advice}</p>
      </div>
      ${step.startsWith('show') ? this.#ownCode() : nothing}
      ${step.startsWith('scan') ? this.#scanner() : nothing}
      <div class="actions">${this.#actions()}</div>`;
  }

  #actions(): TemplateResult[] {
    const flow = this.#flow;
    const button = (label: string, act: () => unknown, look = ''): TemplateResult =>
      html`<button class=${look} @click=${act}>${label}</button>`;
    const restart = button(strings.restart, () => flow.restart());
    switch (this.#step) {
      case 'start':
        return [
          button(strings.invite, () => flow.begin('inviter'), 'primary'),
          button(strings.join, () => flow.begin('joiner'), 'primary'),
        ];
      case 'camera':
        return [button(strings.skipCamera, () => flow.proceed())];
      case 'show-invite':
        return [restart, button(strings.scanReply, () => flow.turnTo('scan-reply'), 'primary')];
      case 'scan-reply':
        return [restart, button(strings.back, () => flow.turnTo('show-invite'))];
      case 'show-reply':
        return [button(strings.rescan, () => flow.begin())];
      case 'failed':
        return [
          button(strings.check, () => this.switchTo('check')),
          button(strings.retry, () => flow.begin(), 'primary'),
        ];
      case 'linked':
      case 'linked-already':
        return [button(strings.done, this.close, 'primary')];
      default:
        return [restart];
    }
  }

  #ownCode(): TemplateResult {
    const { code } = this.#flow;
    const { size, path } = pictureOf(code);
    return html`<svg
        class="square"
        role="img"
        aria-label=${strings.picture}
        viewBox="0 0 ${size} ${size}"
      >
        <path d=${path} />
      </svg>
      <details>
        <summary>${strings.copyInstead}</summary>
        <div class="actions">
          <input readonly aria-label=${strings.ownCode} .value=${code} />
          <button @click=${this.#copy}>${strings.copy}</button>
        </div>
        <p role="status" class="quiet">${this.#copyNote}</p>
      </details>`;
  }

  readonly #copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(this.#flow.code);
      this.#copyNote = strings.copied;
    } catch {
      this.renderRoot.querySelector('input')?.select();
      this.#copyNote = strings.notCopied;
    }
    this.requestUpdate();
  };

  #scanner(): TemplateResult {
    const { camera, problem } = this.#flow;
    const alert = problem ? html`<p role="alert">${mark('bad')}${problem}</p>` : nothing;
    const form = html`<form class="actions" @submit=${this.#onPaste}>
      <input
        required
        autocomplete="off"
        spellcheck="false"
        placeholder=${strings.theirCode}
        aria-label=${strings.theirCode}
      />
      <button>${strings.use}</button>
    </form>`;
    if (typeof camera === 'string') {
      return html`<p class="note">${strings.noCamera[camera]}</p>
        ${form}${alert}`;
    }
    return html`<div class="square viewfinder">
        <video autoplay playsinline .muted=${true} .srcObject=${camera} aria-hidden="true"></video>
        ${alert}
      </div>
      <details>
        <summary>${strings.pasteInstead}</summary>
        ${form}
      </details>`;
  }

  readonly #onPaste = (event: SubmitEvent): void => {
    event.preventDefault();
    const input = this.renderRoot.querySelector('input');
    // If it is refused, the next paste replaces it.
    input?.select();
    void this.#flow.take(input?.value ?? '');
  };
}

customElements.define('hopcache-pairing', PairingDialog);
