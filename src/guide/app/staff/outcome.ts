import { html, nothing, type TemplateResult } from 'lit';
import type { Bulletin, Bulletins } from '../../../browser/page/api/bulletins.ts';
import { GuideElement } from '../element.ts';
import { icon } from '../parts/icons.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

/** With anyone in reach, a post has left by then. */
const SENDING_MS = 1500;

/** What the desk last did. */
export type Outcome =
  { did: 'published' | 'retracted'; id: string; atMs: number } | { did: 'gone' };

/** Tells the desk, which shows it and puts the focus on it. */
export function report(from: HTMLElement, outcome: Outcome): void {
  from.dispatchEvent(new CustomEvent('done', { detail: outcome, bubbles: true }));
}

export function published({ id, postedAt, editedAt }: Bulletin): Outcome {
  return { did: 'published', id, atMs: editedAt ?? postedAt };
}

/** Says whether what this phone has posted or retracted has left it. */
export class Sending extends GuideElement {
  static override properties = { outcome: {}, retractions: { state: true } };
  declare bulletins: Bulletins & EventTarget;
  declare outcome: Outcome | undefined;
  /** The ids of those not sent, as of a time. */
  declare retractions: { ids: string[]; atMs: number } | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    this.bulletins.addEventListener('bulletins', this.#read);
    this.#read();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.bulletins.removeEventListener('bulletins', this.#read);
  }

  protected override updated(changed: Map<string, unknown>): void {
    if (!changed.has('outcome') || !this.outcome) return;
    this.querySelector<HTMLElement>('.staff-outcome')?.focus();
    this.#read();
    setTimeout(() => this.requestUpdate(), SENDING_MS + 50);
  }

  readonly #read = (): void => {
    const atMs = Date.now();
    this.bulletins.unsentRetractions().then(
      (ids) => (this.retractions = { ids, atMs }),
      () => undefined,
    );
  };

  protected override render(): unknown {
    const { outcome, retractions } = this;
    const posts = guide.posts.filter(({ isOurs, isSent }) => isOurs && !isSent).map(({ id }) => id);
    const isOther = (id: string): boolean =>
      !outcome || outcome.did === 'gone' || id !== outcome.id;
    const counts = [
      ['own.unsent', posts],
      ['own.unretracted', retractions?.ids ?? []],
    ] as const;
    return html`${outcome ? this.#last(outcome) : nothing}
    ${counts.map(([key, ids]) => {
      const count = ids.filter(isOther).length;
      return count
        ? html`<p class="notice warn" role="alert">
            ${icon('warning')}<span>${t(key, { count })}</span>
          </p>`
        : nothing;
    })}`;
  }

  #last(outcome: Outcome): TemplateResult {
    const say = (look: string, text: string): TemplateResult =>
      html`<p class="notice staff-outcome ${look}" role="status" tabindex="-1">${text}</p>`;
    if (outcome.did === 'gone') return say('warn', t('change.gone'));
    const { did, id, atMs } = outcome;
    const isSent =
      did === 'published'
        ? guide.posts.some((post) => post.id === id && post.isSent && post.at >= atMs)
        : this.retractions && this.retractions.atMs >= atMs && !this.retractions.ids.includes(id);
    if (isSent) return say('done', t(`post.${did}`));
    if (Date.now() - atMs < SENDING_MS) return say('', t('post.sending'));
    return say('warn', t(did === 'published' ? 'post.unsent' : 'post.unretracted'));
  }
}

customElements.define('staff-sending', Sending);
