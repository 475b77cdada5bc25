import { css, html, nothing, type TemplateResult } from 'lit';
import type { Status } from '../../../api/types.ts';
import { mark, type Mark } from '../mark.ts';
import { sheetStyles } from '../sheet-styles.ts';
import { Sheet } from '../sheet.ts';
import { strings as badge } from '../strings.ts';
import { diagnose, type Device, type Verdict } from './diagnose.ts';
import { findsCandidate, isOnMobileData, localNetworkPermission } from './probe.ts';
import { fill, translate } from '../translation.ts';
import { strings } from './strings.ts';

translate('check', strings);
import { own } from '../../../own/listeners.ts';

/** No event says that an address has come or gone, so the open dialog looks this often. */
const PROBE_MS = 3000;

const PAIRING_HELPS: Verdict[] = [
  'mobile-data',
  'no-candidate',
  'local-network-denied',
  'no-signaling',
  'nobody-near',
];

const styles = css`
  dl {
    margin: 0;
    padding: 0 12px;
    border-radius: 10px;
    background: var(--wash);
  }
  dl > div,
  dd {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 8px;
    margin: 0;
  }
  dl > div {
    min-height: 42px;
  }
  dl > div + div {
    border-top: 1px solid var(--line);
  }
  dd {
    font-weight: 600;
  }
  [role='status'] p + p {
    margin-top: 8px;
  }
  .rewritten {
    padding: 10px 12px;
    border: 1px solid var(--line);
    border-radius: 10px;
    overflow-wrap: anywhere;
  }
`;

/** Says what stands in the way of sharing and what to do, and keeps up as things change. */
export default class ConnectionCheck extends Sheet {
  static override styles = [sheetStyles, styles];

  protected readonly heading = strings.title;
  #status: Status | undefined;
  #device: Device = { hasCandidate: null, isOnMobileData: false, localNetwork: null };
  #isProbing = false;
  #ticker: ReturnType<typeof setInterval> | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    this.hopcache.addEventListener('change', own(this.#onChange));
    this.#ticker = setInterval(() => void this.#probe(), PROBE_MS);
    this.#onChange();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.hopcache.removeEventListener('change', this.#onChange);
    clearInterval(this.#ticker);
  }

  readonly #onChange = (): void => {
    void this.hopcache.status().then((status) => {
      this.#status = status;
      this.requestUpdate();
      if (this.#device.hasCandidate === null) void this.#probe();
    });
  };

  /** Gathering announces an mDNS name, and with sharing off nothing may be sent. */
  async #probe(): Promise<void> {
    if (this.#isProbing || !this.#status || !isRunning(this.#status)) return;
    this.#isProbing = true;
    const [hasCandidate, localNetwork] = await Promise.all([
      this.#status.neighbours.length > 0 || findsCandidate(),
      localNetworkPermission(),
    ]);
    this.#device = { hasCandidate, localNetwork, isOnMobileData: isOnMobileData() };
    this.#isProbing = false;
    this.requestUpdate();
  }

  protected content(): TemplateResult {
    const status = this.#status;
    const verdict = status ? diagnose(status, this.#device) : 'checking';
    const { title, advice } = strings.verdicts[verdict];
    const cause = verdict === 'unavailable' && status?.unavailable;
    // The state is `prompt` whether or not the browser has had cause to ask.
    const mayBeAsked = verdict === 'no-signaling' && this.#device.localNetwork === 'prompt';
    return html`<div role="status">
        <h3>${title}</h3>
        <p>${cause ? badge.unavailable[cause] : nothing} ${advice}</p>
        ${mayBeAsked ? html`<p>${strings.localNetworkPrompt}</p>` : nothing}
      </div>
      ${status ? this.#findings(status, verdict) : nothing} ${rewriting(status?.rewritten ?? [])}
      <div class="actions">
        ${this.#remedy(verdict)}
        <button @click=${this.close}>${strings.done}</button>
      </div>`;
  }

  #findings(status: Status, verdict: Verdict): TemplateResult {
    const ifRunning = <T>(value: T): T | null => (isRunning(status) ? value : null);
    const linked = status.neighbours.length;
    return html`<dl>
      ${answer(strings.https, verdict !== 'no-https')}
      ${verdict === 'mobile-data' ? row(strings.address.label, strings.mobileAddress, 'bad') : answer(strings.address, ifRunning(this.#device.hasCandidate))}
      ${answer(strings.signaling, ifRunning(status.signaling))}
      ${tally(strings.seenLabel, ifRunning(Math.max(status.reach.seen, linked)), verdict === 'nobody-near')}
      ${tally(strings.linkedLabel, ifRunning(linked), verdict === 'unreachable')}
    </dl>`;
  }

  #remedy(verdict: Verdict): TemplateResult | typeof nothing {
    if (verdict === 'sharing-off') {
      return html`<button class="primary" @click=${this.#turnOn}>${strings.turnOn}</button>`;
    }
    if (!PAIRING_HELPS.includes(verdict)) return nothing;
    return html`<button class="primary" @click=${() => this.switchTo('pair')}>
      ${badge.pair}
    </button>`;
  }

  readonly #turnOn = (): void => {
    this.renderRoot.querySelector('h2')?.focus();
    // A choice that could not be kept for the next visit still holds for this one.
    this.hopcache.setSharing(true).catch(() => undefined);
  };
}

const isRunning = ({ sharing, unavailable }: Status): boolean => sharing && !unavailable;

function rewriting(paths: string[]): TemplateResult | typeof nothing {
  if (paths.length === 0) return nothing;
  return html`<div class="rewritten" role="note">
    <strong>${strings.rewritten.title}</strong>
    <p>
      ${fill(strings.rewritten.advice, { paths: fill(paths.length > 3 ? strings.rewritten.more : '{paths}', { paths: paths.slice(0, 3).join(', ') }) })}
    </p>
  </div>`;
}

const row = (label: string, value: string, kind: Mark): TemplateResult =>
  html`<div>
    <dt>${label}</dt>
    <dd>${value}${mark(kind)}</dd>
  </div>`;

function answer(words: typeof strings.https, isGood: boolean | null): TemplateResult {
  if (isGood === null) return row(words.label, strings.notChecked, 'idle');
  const kind = isGood ? 'good' : 'bad';
  return row(words.label, words[kind], kind);
}

function tally(label: string, count: number | null, isCause: boolean): TemplateResult {
  if (count === null) return row(label, strings.notChecked, 'idle');
  return row(
    label,
    count ? fill(strings.devices, { count }) : strings.nobody,
    count > 0 ? 'good' : isCause ? 'bad' : 'idle',
  );
}

customElements.define('hopcache-check', ConnectionCheck);
