import { html, nothing, type TemplateResult } from 'lit';
import type { Bulletins, StaffRole, Topic } from '../../../browser/page/api/bulletins.ts';
import { GuideElement } from '../element.ts';
import { href } from '../model/route.ts';
import { empty } from '../parts/empty.ts';
import { icon } from '../parts/icons.ts';
import type { Screen } from '../screen.ts';
import { duration, t } from '../words.ts';
import './announcement-form.ts';
import './change-form.ts';
import './desk.css';
import { draft, setDraft } from './draft.ts';
import './enrolment.ts';
import { reasonOf, type GuideForm } from '../parts/form.ts';
import './own-posts.ts';
import './outcome.ts';
import type { Outcome } from './outcome.ts';
import { guide } from '../state.ts';

const LABELS = { announcement: 'post.announce', 'session-change': 'post.change' } as const;

function standing({ state, delegation }: StaffRole): TemplateResult {
  if (state === 'none') return html`<p class="quiet">${t('staff.intro')}</p>`;
  if (state === 'revoked' || !delegation) {
    return html`<p class="notice bad">${icon('warning')}<span>${t('staff.revoked')}</span></p>`;
  }
  const { name, until } = delegation;
  const time = guide.clock.moment(until);
  if (state === 'expired') {
    const text = t('staff.expired', { name, time });
    return html`<p class="notice warn">${icon('clock')}<span>${text}</span></p>`;
  }
  return html`<p class="notice staff-active">
    ${icon('key')}
    <span>
      <b>${t('staff.active', { name })}</b><br />
      ${t('staff.until', { time, duration: duration(until - Date.now()) })}
    </span>
  </p>`;
}

class Desk extends GuideElement {
  static override properties = {
    staff: { state: true },
    fault: { state: true },
    outcome: { state: true },
  };
  declare staff: StaffRole | undefined;
  declare fault: string | undefined;
  declare outcome: Outcome | undefined;

  /** Absent on a plain host. */
  readonly #hopcache = window.hopcache as (Window['hopcache'] & Bulletins) | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#hopcache?.addEventListener('bulletins', this.#refresh);
    this.#refresh();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#hopcache?.removeEventListener('bulletins', this.#refresh);
  }

  readonly #refresh = (): void => {
    const hopcache = this.#hopcache;
    hopcache?.ready
      .then(() => hopcache.staff())
      .then((staff) => (this.staff = staff))
      .catch((error: unknown) => (this.fault = reasonOf(error)));
  };

  protected override render(): unknown {
    if (!this.#hopcache) return empty('key', t('staff.unavailable'), t('staff.unavailableHint'));
    if (!this.staff) {
      if (!this.fault) return html`<p class="quiet" role="status">${t('app.loading')}</p>`;
      const retry = html`<button class="button" @click=${this.#refresh}>
        ${t('staff.retry')}
      </button>`;
      return empty('key', t('staff.unavailable'), this.fault, retry);
    }
    const { key, state, delegation } = this.staff;
    const isActive = state === 'active';
    // What was being written when the delegation ended stays in sight.
    const isWriting = Boolean(draft.text || draft.editing || draft.changing);
    const enrolment = html`<staff-enrolment
      .bulletins=${this.#hopcache}
      .key=${key}
      @enrolled=${this.#onEnrolled}
    ></staff-enrolment>`;
    return html`<div class="stack staff" @done=${this.#onDone} @input=${this.#forget}>
      <div class="staff-standing" aria-live=${isActive ? 'off' : 'polite'} tabindex="-1">
        ${standing(this.staff)}
      </div>
      <staff-sending .bulletins=${this.#hopcache} .outcome=${this.outcome}></staff-sending>
      ${isActive || isWriting ? this.#composer(delegation?.topics ?? [draft.topic]) : nothing}
      ${isActive ? nothing : enrolment}
      <staff-posts
        .bulletins=${this.#hopcache}
        .canPublish=${isActive}
        @edit=${this.#onEdit}
      ></staff-posts>
      ${
        isActive
          ? html`<details>
              <summary>${t('staff.phone')}</summary>
              ${enrolment}
            </details>`
          : nothing
      }
    </div>`;
  }

  #composer(topics: Topic[]): TemplateResult {
    const shown = topics.includes(draft.topic) ? draft.topic : topics[0];
    const choice = (topic: Topic): TemplateResult =>
      html`<button
        class="chip"
        aria-pressed=${topic === shown}
        @click=${() => (this.#forget(), setDraft({ topic }))}
      >
        ${t(LABELS[topic])}
      </button>`;
    return html`${
      topics.length > 1
        ? html`<div class="actions" role="group" aria-label=${t('post.kind')}>
            ${topics.map(choice)}
          </div>`
        : nothing
    }
    ${
      shown === 'announcement'
        ? html`<staff-announcement .bulletins=${this.#hopcache}></staff-announcement>`
        : html`<staff-change .bulletins=${this.#hopcache}></staff-change>`
    }`;
  }

  readonly #forget = (): void => void (this.outcome = undefined);

  readonly #onEnrolled = (): void => {
    this.#refresh();
    this.querySelector<HTMLElement>('.staff-standing')?.focus();
  };

  readonly #onDone = ({ detail }: CustomEvent<Outcome>): void => void (this.outcome = detail);

  readonly #onEdit = async (): Promise<void> => {
    this.#forget();
    await this.updateComplete;
    await this.querySelector<GuideForm>('staff-announcement, staff-change')?.focusOn(
      'h2, textarea',
    );
  };
}

customElements.define('staff-desk', Desk);

const screen: Screen = () => ({
  title: t('staff.title'),
  parent: href('more'),
  body: html`<staff-desk></staff-desk>`,
});

export default screen;
