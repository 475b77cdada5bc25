import { css, html, LitElement, nothing, type TemplateResult } from 'lit';
import type { Report } from '../../../peer/pulse/report.ts';
import { alertOf, fieldsOf, timeOf, toolStyles } from '../tool.ts';
import { ask, token } from './api.ts';
import { siteOf, verdictCard } from './site.ts';
import './staff.ts';

const POLL_MS = 3000;

const SEEN: Record<Report['from'], string> = {
  serve: 'This counts the phones that can reach this server.',
  signal: 'This counts the phones that can reach this signalling server.',
  seed: 'This counts the phones that are linked to this seed.',
};

const styles = css`
  .verdict {
    border-inline-start: 8px solid;
  }
  .verdict ul {
    color: var(--ink);
  }
  .verdict h2 {
    font-size: 1.25rem;
    line-height: 1.2;
  }
  .verdict .quiet,
  .list .quiet {
    display: block;
  }
  .figures {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: 8px;
  }
  .figures div {
    display: flex;
    flex-direction: column-reverse;
    justify-content: flex-end;
    padding: 10px;
    border-radius: 12px;
    background: var(--paper);
  }
  dt {
    color: var(--quiet);
    font-size: 0.85rem;
    line-height: 1.2;
    overflow-wrap: normal;
  }
  dd {
    font-size: 1.5rem;
    font-weight: 700;
    font-variant-numeric: tabular-nums;
  }
  progress {
    accent-color: var(--accent);
  }
  .plots {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(14rem, 1fr));
    gap: 14px;
  }
  .plot {
    display: block;
    width: 100%;
    height: 64px;
    fill: none;
    stroke: var(--accent);
    stroke-width: 2;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .plot path {
    vector-effect: non-scaling-stroke;
  }
  .grid {
    stroke: var(--line);
    stroke-width: 1;
  }
  .ends {
    display: flex;
    justify-content: space-between;
  }
  .old {
    filter: grayscale(1);
  }
`;

/** The organiser's view of the crowd. */
class StatusPage extends LitElement {
  static override styles = [toolStyles, styles];
  static override properties = {
    report: { state: true },
    problem: { state: true },
    isRefused: { state: true },
  };
  declare private report?: Report;
  declare private problem?: string;
  declare private isRefused?: boolean;
  #timer: ReturnType<typeof setTimeout> | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    addEventListener('hashchange', this.#read);
    document.addEventListener('visibilitychange', this.#read);
    this.#read();
  }

  readonly #read = (): void => {
    clearTimeout(this.#timer);
    void ask<Report>('report.json')
      .then((report) => Object.assign(this, { report, problem: '', isRefused: false }))
      .catch(({ message, status }: Error & { status?: number }) =>
        Object.assign(this, { problem: message, isRefused: status === 401 }),
      )
      .finally(() => {
        this.requestUpdate();
        clearTimeout(this.#timer);
        if (!document.hidden && !this.isRefused) this.#timer = setTimeout(this.#read, POLL_MS);
      });
  };

  override render(): TemplateResult {
    return html`<main>
      <h1>Hopcache status</h1>
      ${this.isRefused ? this.#tokenForm() : this.#content()}
    </main>`;
  }

  #tokenForm(): TemplateResult {
    const take = (event: SubmitEvent): void =>
      location.replace(`#${fieldsOf(event).token?.trim().replace(/.*#/, '')}`);
    return html`<form class="card" @submit=${take}>
      <label
        >The token that the command printed
        <input name="token" required autocomplete="off" spellcheck="false"
      /></label>
      ${alertOf(token() ? 'That token is not this server’s.' : '')}
      <button class="primary">Show the status</button>
    </form>`;
  }

  #content(): TemplateResult {
    const { report, problem = '' } = this;
    if (!report) return html`${problem ? alertOf(problem) : html`<p>Asking the server…</p>`}`;
    const { from, at, sites, instances, staff } = report;
    // `serve` is the site, so this page's own address is as good as any.
    const own = from === 'serve' ? `${location.origin}/` : undefined;
    const cards = sites.map(
      (site) =>
        html`${sites.length > 1 ? html`<h2>${site.root ?? site.key}</h2>` : nothing}${siteOf(site, site.root ?? own)}`,
    );
    return html`${alertOf(problem && `${problem} What follows is from ${timeOf(at)}.`)}
      <div class="stack ${problem ? 'old' : ''}">
        ${sites.length > 0 ? cards : verdictCard({ level: 'unknown', reasons: [{ text: 'No phone has joined this server.' }] })}
      </div>
      ${staff ? html`<status-staff .members=${staff} @changed=${this.#read}></status-staff>` : nothing}
      <p class="quiet">
        ${SEEN[from]}
        ${instances > 1 ? `It is one of ${instances} instances, and sees its own share.` : ''} The
        figures are the phones’ own word, and name no page.
      </p>`;
  }
}

customElements.define('hopcache-status', StatusPage);
