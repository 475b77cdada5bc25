import { html, nothing, type TemplateResult } from 'lit';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import { fold } from '../model/fold.ts';
import type { Entry } from '../model/programme.ts';
import { icon } from '../parts/icons.ts';
import { guide } from '../state.ts';
import { ignoreEcho } from '../undo.ts';
import { t } from '../words.ts';
import { GuideForm, valueOf } from '../parts/form.ts';
import { titleOf, whenOf } from '../parts/placing.ts';
import { draft } from './draft.ts';
import { published, report } from './outcome.ts';
import { changeWith, publishChange } from './sessions.ts';

const MOST_SHOWN = 5;

/** Those that have every word in their title, room or speakers. Drafts come first, then the nearest in time. */
function find(query: string): Entry[] {
  const { programme } = guide;
  const words = fold(query).split(/\s+/).filter(Boolean);
  const found = programme.sessions.filter((session) => {
    if (words.length === 0) return true;
    const text = fold([session.title, session.room, ...programme.names(session)].join(' '));
    return words.every((word) => text.includes(word));
  });
  const nowMs = Date.now();
  const rank = ({ id, startMs, endMs }: Entry): number =>
    draft.changes[id] ? -1 : Math.abs(startMs - nowMs) + (endMs < nowMs ? nowMs : 0);
  return found.sort((a, b) => rank(a) - rank(b));
}

/** Marks a session full or delayed. For any other change it fires `pick`, with the session as `detail`. */
export class SessionFinder extends GuideForm {
  static override properties = { query: { state: true } };
  declare bulletins: Bulletins;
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
      ${this.alert()}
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
        <span class="label" id="staff-found-${session.id}">
          <bdi>${titleOf(session)}</bdi>
          ${draft.changes[session.id] ? html`<span class="tag warn">${t('own.draft')}</span>` : nothing}
          <small><bdi>${whenOf(session, true)}</bdi></small>
          <small><bdi>${session.room}</bdi></small>
        </span>
        ${icon('forward')}
      </button>
      <div class="actions staff-marks">
        ${(['full', 'delayed'] as const).map(
          (mark) =>
            html`<button
              class="chip"
              aria-pressed=${Boolean(session[mark])}
              aria-describedby="staff-found-${session.id}"
              @click=${(event: MouseEvent) => this.#mark(session, mark, event)}
            >
              ${t(`session.${mark}`)}
            </button>`,
        )}
      </div>
    </li>`;
  }

  #mark(session: Entry, mark: 'full' | 'delayed', event: MouseEvent): void {
    ignoreEcho(event);
    const content = changeWith(session, { [mark]: !session[mark] });
    if (typeof content === 'string') return this.complain(t(`change.${content}`));
    void this.attempt(
      async () => report(this, published(await publishChange(this.bulletins, content))),
      (reason) => t('post.failed', { reason }),
    );
  }
}

customElements.define('staff-finder', SessionFinder);
