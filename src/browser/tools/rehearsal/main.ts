import { html, LitElement, nothing, type TemplateResult } from 'lit';
import type { WithRehearsal } from '../../bridge/rehearsal.ts';
import type { Status } from '../../page/api/types.ts';
import { strings } from '../../page/ui/badge/strings.ts';
import PairingDialog from '../../page/ui/pairing/element.ts';
import { copy, keepThisPage, toolStyles, whenLoaded } from '../tool.ts';
import { Partner } from './partner.ts';
import { Run } from './run.ts';
import { conclusionOf, OUTCOMES, reportOf, STEPS, WORDS, type Step } from './steps.ts';

const LOOKS = { worked: 'yes', failed: 'no', skipped: 'quiet' };

const partner = new Partner();
(globalThis as WithRehearsal).HOPCACHE_REHEARSAL = partner;

/** Leads one of two phones through all that it must do in an outage. */
class Rehearsal extends LitElement {
  static override styles = toolStyles;
  readonly #run = new Run(partner, () => this.requestUpdate());
  #status: Status | undefined;
  #hasCamera = false;
  #copied = '';

  override connectedCallback(): void {
    super.connectedCallback();
    const { hopcache } = window;
    const read = async (): Promise<void> => {
      this.#status = await hopcache.status();
      const camera = await navigator.permissions?.query({ name: 'camera' }).catch(() => undefined);
      this.#hasCamera = camera?.state === 'granted';
      this.requestUpdate();
    };
    // A screen that dims would lock the phone that is meant to stay awake.
    const stayAwake = (): void =>
      void (document.hidden || navigator.wakeLock?.request().catch(() => undefined));
    document.addEventListener('visibilitychange', stayAwake);
    stayAwake();
    void hopcache.ready.then(read).then(() => {
      hopcache.addEventListener('change', () => void read());
      if (!this.#status?.unavailable) this.#run.start();
    });
    void keepThisPage();
  }

  override render(): TemplateResult {
    return html`<main>
      <h1>Rehearse an outage</h1>
      ${this.#obstacle() ?? this.#steps()}
    </main>`;
  }

  #obstacle(): TemplateResult | undefined {
    const status = this.#status;
    const card = (text: string, more: unknown = nothing): TemplateResult =>
      html`<section class="card">
        <p role="status">${text}</p>
        ${more}
      </section>`;
    if (!status) return card('Getting ready…');
    if (status.unavailable)
      return card(`This phone cannot share. ${strings.unavailable[status.unavailable]}`);
    if (!status.sharing)
      return card(
        'Sharing is off on this phone.',
        html`<button class="primary" @click=${() => window.hopcache.setSharing(true)}>
          Turn it on
        </button>`,
      );
    return status.leader
      ? undefined
      : card('Close this site’s other tabs on this phone. The rehearsal then begins.');
  }

  #steps(): TemplateResult {
    const run = this.#run;
    return html`<p class="quiet">
        Open this page on two phones, on the venue’s Wi‑Fi. No step uses the signalling server,
        since that is gone in an outage.
      </p>
      <ol class="card list">
        ${STEPS.map((step, at) => html`<li class="stack">${this.#step(step, at + 1)}</li>`)}
      </ol>
      ${run.step ? nothing : this.#report()}`;
  }

  #step(step: Step, number: number): TemplateResult {
    const run = this.#run;
    const { title, how } = WORDS[step];
    const result = run.results[step];
    const heading = html`<div class="row">
      <h2 class=${result || run.step === step ? '' : 'quiet'}>${number}. ${title}</h2>
      ${result ? html`<b class=${LOOKS[result.outcome]}>${OUTCOMES[result.outcome]}</b>` : nothing}
    </div>`;
    if (result)
      return html`${heading}${result.detail ? html`<p class="quiet">${result.detail}</p>` : nothing}${result.cure ? html`<p>${result.cure}</p>` : nothing}`;
    if (run.step !== step) return heading;
    const isAlone = ['lock', 'reload'].includes(step) && !run.hasPartner;
    const news =
      run.doing ||
      run.note ||
      (isAlone ? 'The other phone does not answer just now. Wait for it, or pair again.' : '');
    return html`${heading}
      <p>${how}</p>
      <p role="status"><b>${news}</b></p>
      <div class="row">
        ${run.doing ? nothing : this.#actions(step, isAlone)}
        ${step === 'link' ? nothing : html`<button @click=${() => run.skip()}>Skip</button>`}
      </div>`;
  }

  #actions(step: Step, isAlone: boolean): TemplateResult | typeof nothing {
    const run = this.#run;
    const primary = (label: string, act: () => unknown): TemplateResult =>
      html`<button class="primary" @click=${act}>${label}</button>`;
    if (step === 'link')
      return html`${primary('Pair by code', this.#pair)}<button @click=${() => run.giveUpLink()}>
          They will not link
        </button>`;
    if (isAlone) return html`<button @click=${this.#pair}>Pair again</button>`;
    if (step === 'reload') return primary('Reload this page', () => run.reload());
    return step === 'seed' ? primary('Dial the seed', () => run.dialSeed()) : nothing;
  }

  readonly #pair = (): void => {
    const diagnose = (): void => void (this.#run.step === 'link' && this.#run.giveUpLink());
    this.renderRoot.append(new PairingDialog(window.hopcache, diagnose));
  };

  #report(): TemplateResult {
    const run = this.#run;
    const camera =
      'The camera was allowed, which shows a browser’s real address. The status page tells whether other visitors link too.';
    const facts = [
      new URL('../../', location.href).href,
      new Date().toString().replace(/ \(.*/, ''),
      navigator.userAgent,
      ...(this.#hasCamera ? [camera] : []),
    ];
    const report = reportOf(run.results, facts);
    const onCopy = async (): Promise<void> => {
      this.#copied = await copy(report);
      this.requestUpdate();
    };
    return html`<section class="card">
      <h2>${conclusionOf(run.results)}</h2>
      <p class="quiet">Keep this page open until the other phone has finished.</p>
      <textarea readonly rows="8" aria-label="The report" .value=${report}></textarea>
      <div class="row">
        <button class="primary" @click=${onCopy}>Copy the report</button
        ><button @click=${() => run.restart()}>Start again</button>
      </div>
      <p role="status" class="quiet">${this.#copied}</p>
    </section>`;
  }
}

whenLoaded(() => customElements.define('hopcache-rehearsal', Rehearsal));
