import { css, html, LitElement, nothing, type TemplateResult } from 'lit';
import { openCamera, scan } from '../page/ui/pairing/camera.ts';
import { pictureOf } from '../page/ui/pairing/picture.ts';

/** What Hopcache's own pages have in common. */

export const toolStyles = css`
  :host {
    --paper: #fff;
    --wash: #f1f3f5;
    --ink: #1b1f24;
    --quiet: #555e69;
    --line: #c9ced6;
    --yes: #12784a;
    --partly: #8a4600;
    --no: #b3261e;
    --accent: #1d5fb4;
    position: absolute;
    inset: 0 0 auto;
    min-height: 100%;
    background: var(--wash);
    color: var(--ink);
    font:
      1rem/1.45 system-ui,
      sans-serif;
    overflow-wrap: anywhere;
  }
  @media (prefers-color-scheme: dark) {
    :host {
      --paper: #20252c;
      --wash: #14181d;
      --ink: #f1f3f5;
      --quiet: #b3bbc5;
      --line: #4a535e;
      --yes: #52d395;
      --partly: #ffb454;
      --no: #ffb4ab;
      --accent: #8ab8f5;
      color-scheme: dark;
    }
  }
  * {
    box-sizing: border-box;
  }
  main {
    display: grid;
    gap: 12px;
    max-width: 52rem;
    margin: auto;
    padding: 16px 12px 96px;
  }
  h1,
  h2,
  h3,
  p,
  ul,
  ol,
  dl,
  dd,
  figure {
    margin: 0;
  }
  h1 {
    font-size: 1.35rem;
    line-height: 1.2;
  }
  h2 {
    font-size: 1.1rem;
  }
  h3 {
    font-size: 1rem;
  }
  a {
    color: var(--accent);
  }
  .card {
    display: grid;
    gap: 10px;
    padding: 14px;
    border-radius: 12px;
    background: var(--paper);
    min-width: 0;
  }
  .stack,
  form {
    display: grid;
    gap: 10px;
  }
  .list {
    display: grid;
    gap: 10px;
    padding: 0;
    list-style: none;
  }
  .card.list {
    padding: 14px;
  }
  .list > li + li {
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }
  .row {
    display: flex;
    flex-wrap: wrap;
    gap: 8px;
    align-items: center;
  }
  .row > :first-child:not(button) {
    flex: 1 1 9rem;
  }
  .quiet {
    color: var(--quiet);
    font-size: 0.9rem;
  }
  .yes {
    color: var(--yes);
  }
  .partly {
    color: var(--partly);
  }
  .no,
  [role='alert'] {
    color: var(--no);
  }
  label {
    display: grid;
    gap: 4px;
    font-weight: 600;
  }
  button,
  input,
  select,
  textarea {
    min-height: 44px;
    padding: 8px 12px;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--paper);
    color: inherit;
    font: inherit;
  }
  input,
  select,
  textarea {
    width: 100%;
    border-color: var(--quiet);
    font-weight: 400;
  }
  button {
    font-weight: 600;
    cursor: pointer;
  }
  button.primary {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--paper);
  }
  button:disabled {
    opacity: 0.6;
    cursor: default;
  }
  .qr {
    width: min(100%, 15rem);
    margin: auto;
    background: #fff;
    fill: #000;
    shape-rendering: crispEdges;
  }
  video {
    width: 100%;
    max-height: 50vh;
    border-radius: 10px;
    background: #000;
  }
`;

export function qr(text: string, label: string): TemplateResult {
  const { size, path } = pictureOf(text);
  return html`<svg class="qr" role="img" aria-label=${label} viewBox="0 0 ${size} ${size}">
    <path d=${path} />
  </svg>`;
}

export const alertOf = (problem: string): TemplateResult | typeof nothing =>
  problem ? html`<p role="alert">${problem}</p>` : nothing;

/** With its day, unless that is today. */
export function timeOf(at: number): string {
  const isToday = new Date(at).toDateString() === new Date().toDateString();
  const day = isToday ? {} : ({ weekday: 'short', day: 'numeric', month: 'short' } as const);
  return new Date(at).toLocaleString('en-GB', { ...day, hour: '2-digit', minute: '2-digit' });
}

export const fieldsOf = (event: SubmitEvent): Record<string, string> => {
  event.preventDefault();
  return Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<
    string,
    string
  >;
};

/** Resolves to what to tell the person. */
export const copy = (text: string): Promise<string> =>
  Promise.resolve()
    .then(() => navigator.clipboard.writeText(text))
    .then(
      () => 'Copied.',
      () => 'Select the text, and copy it.',
    );

/** Has the worker store this page, so that it opens in an outage. */
export async function keepThisPage(): Promise<void> {
  await window.hopcache.ready;
  await Promise.allSettled(
    ['./', 'tool.js'].map((name) => fetch(name).then((response) => response.blob())),
  );
}

/** Module scripts have run by then, the page script among them. */
export const whenLoaded = (start: () => void): void =>
  document.addEventListener('DOMContentLoaded', start, { once: true });

/** A button that opens the camera. It fires `scanned` with the text of the first code that it sees. */
class Scanner extends LitElement {
  static override styles = [
    toolStyles,
    css`
      :host {
        position: static;
        display: grid;
        gap: 10px;
        min-height: 0;
        background: none;
      }
    `,
  ];
  static override properties = { label: {}, camera: { state: true } };
  declare label: string;
  declare private camera?: Awaited<ReturnType<typeof openCamera>> | undefined;
  #stop: (() => void) | undefined;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#close();
  }

  override render(): TemplateResult {
    const { camera } = this;
    if (typeof camera === 'object')
      return html`<video
          autoplay
          playsinline
          .muted=${true}
          .srcObject=${camera}
          aria-hidden="true"
        ></video>
        <button @click=${this.#close}>Stop the camera</button>`;
    return html`<button @click=${this.#open}>${this.label}</button>
      ${alertOf(camera ? 'The camera cannot be used here. Paste the text instead.' : '')}`;
  }

  readonly #open = async (): Promise<void> => {
    this.camera = await openCamera();
    await this.updateComplete;
    const video = this.renderRoot.querySelector('video');
    if (!this.isConnected) return this.#close();
    if (!video) return;
    this.#stop = scan(video, (detail) => {
      this.#close();
      this.dispatchEvent(new CustomEvent('scanned', { detail }));
    });
  };

  readonly #close = (): void => {
    this.#stop?.();
    if (typeof this.camera === 'object') for (const track of this.camera.getTracks()) track.stop();
    this.camera = undefined;
  };
}

customElements.define('tool-scanner', Scanner);
