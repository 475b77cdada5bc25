import { html, nothing, type TemplateResult } from 'lit';
import { GuideElement } from '../element.ts';
import { fold } from '../model/fold.ts';
import type { Entry } from '../model/programme.ts';
import { icon } from '../parts/icons.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { valueOf } from './form.ts';
import { span, titleOf } from './sessions.ts';

const MOST_SHOWN = 5;

/** Those that have every word in their title, room or speakers. What is over comes last. */
function find(query: string): Entry[] {
  const { programme } = guide;
  const words = fold(query).split(/\s+/).filter(Boolean);
  const found = programme.sessions.filter((session) => {
    if (words.length === 0) return true;
    const text = fold([session.title, session.room, ...programme.names(session)].join(' '));
    return words.every((word) => text.includes(word));
  });
  const nowMs = Date.now();
  return found.sort((a, b) => Number(a.endMs < nowMs) - Number(b.endMs < nowMs));
}

/** Fires `pick`, with a session as its `detail`. */
export class SessionFinder extends GuideElement {
  static override properties = { query: { state: true } };
  declare query: string | undefined;

  protected override render(): TemplateResult {
    const found = find(this.query ?? '');
    const count = found.length - MOST_SHOWN;
    const summary = found.length ? count > 0 && t('change.more', { count }) : t('change.none');
    return html`<div class="card stack">
      <label class="field">
        ${t('change.find')}
        <input type="search" dir="auto" @input=${(event: Event) => (this.query = valueOf(event))} />
      </label>
      ${
        found.length
          ? html`<ul class="menu">
              ${found.slice(0, MOST_SHOWN).map((session) => this.#row(session))}
            </ul>`
          : nothing
      }
      <p class="quiet" role="status">${summary || nothing}</p>
    </div>`;
  }

  #row(session: Entry): TemplateResult {
    const pick = (): void => void this.dispatchEvent(new CustomEvent('pick', { detail: session }));
    return html`<li>
      <button class="item" @click=${pick}>
        <span class="label">
          <bdi>${titleOf(session)}</bdi>
          <small><bdi>${span(session)}</bdi></small>
          <small><bdi>${session.room}</bdi></small>
        </span>
        ${icon('forward')}
      </button>
    </li>`;
  }
}

customElements.define('staff-finder', SessionFinder);
