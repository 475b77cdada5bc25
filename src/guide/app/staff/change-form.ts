import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { Entry } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { changeOf, endAfter, type ChangeFields } from './change.ts';
import { draft, setDraft } from './draft.ts';
import { DeskForm, valueOf } from './form.ts';
import './session-finder.ts';
import { draftChange, sessionWithout, span, titleOf } from './sessions.ts';

function set(fields: Partial<ChangeFields>): void {
  if (draft.change) setDraft({ change: { ...draft.change, ...fields } });
}

function field(
  name: 'room' | 'start' | 'end',
  value: string,
  onInput: (value: string) => void,
): TemplateResult {
  const isRoom = name === 'room';
  return html`<label class="field">
    ${t(`change.${name}`)}
    <input
      type=${isRoom ? 'text' : 'datetime-local'}
      list=${isRoom ? 'staff-rooms' : nothing}
      dir=${isRoom ? 'auto' : nothing}
      autocomplete="off"
      .value=${live(value)}
      @input=${(event: Event) => onInput(valueOf(event))}
    />
  </label>`;
}

export class ChangeForm extends DeskForm {
  declare bulletins: Bulletins;

  protected override render(): TemplateResult {
    const { change } = draft;
    if (!change) return html`<staff-finder @pick=${this.#pick}></staff-finder>`;
    const { clock, programme } = guide;
    const base = sessionWithout(change.session, change.id);
    const current = programme.byId.get(change.session);
    const lengthMs = current ? current.endMs - current.startMs : 0;
    const setStart = (start: string): void =>
      set({ start, end: endAfter(start, lengthMs, clock) ?? change.end });
    return html`<form class="card stack" novalidate @submit=${this.#submit}>
      ${change.id ? html`<p class="notice">${t('post.editing')}</p>` : nothing}
      <div>
        <h2 tabindex="-1"><bdi>${base ? titleOf(base) : t('change.gone')}</bdi></h2>
        ${
          base &&
          html`<p class="quiet">
            <bdi>${span(base)}</bdi>${base.room && html` · <bdi>${base.room}</bdi>`}
          </p>`
        }
      </div>
      ${field('room', change.room, (room) => set({ room }))}
      <datalist id="staff-rooms">
        ${programme.rooms.map((room) => html`<option value=${room}></option>`)}
      </datalist>
      <div class="staff-times">
        ${field('start', change.start, setStart)} ${field('end', change.end, (end) => set({ end }))}
      </div>
      <p class="quiet">${t('change.zone', { zone: clock.zone.replaceAll('_', ' ') })}</p>
      <label class="staff-check">
        <input
          type="checkbox"
          .checked=${live(change.cancelled)}
          ?disabled=${base?.cancelled}
          @change=${() => set({ cancelled: !change.cancelled })}
        />
        ${t('change.cancel')}
      </label>
      <label class="field">
        ${t('change.note')}
        <textarea
          rows="2"
          dir="auto"
          .value=${live(change.note)}
          @input=${(event: Event) => set({ note: valueOf(event) })}
        ></textarea>
      </label>
      ${this.alert()}
      <div class="actions">
        <button class="button primary">${t(change.id ? 'post.save' : 'post.publish')}</button>
        <button type="button" class="button" @click=${this.#discard}>${t('post.discard')}</button>
      </div>
    </form>`;
  }

  readonly #pick = ({ detail }: CustomEvent<Entry>): void => {
    draftChange(detail);
    void this.focusOn('h2');
  };

  readonly #discard = (): void => {
    setDraft({ change: undefined });
    this.complain('');
    void this.focusOn('input');
  };

  readonly #submit = (event: Event): void => {
    event.preventDefault();
    const { change } = draft;
    const base = change && sessionWithout(change.session, change.id);
    if (!base) return this.complain(t('change.gone'));
    const content = changeOf(change, base, guide.clock);
    if (typeof content === 'string') return this.complain(t(`change.${content}`));
    void this.attempt(
      async () => {
        const { id } = await this.bulletins.publish({
          topic: 'session-change',
          content,
          id: change.id,
        });
        // Anything typed while it was being signed stays, as an edit of what has gone out.
        if (draft.change === change) setDraft({ change: undefined });
        else if (draft.change?.session === base.id) setDraft({ change: { ...draft.change, id } });
        this.report(t('post.published'));
      },
      (reason) => t('post.failed', { reason }),
    );
  };
}

customElements.define('staff-change', ChangeForm);
