import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { Entry } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { titleOf, whenOf } from '../parts/placing.ts';
import { endAfter, strayTimeIn, type ChangeFields } from './change.ts';
import { counter, lengthText } from './counter.ts';
import { charactersLeft } from './length.ts';
import { published, report } from './outcome.ts';
import { draft, dropChange, setDraft } from './draft.ts';
import { GuideForm, valueOf } from '../parts/form.ts';
import './session-finder.ts';
import { changeWith, fieldsWith, ownPostOn, publishChange, withoutOwnPost } from './sessions.ts';

function set(fields: Partial<ChangeFields>): void {
  const { changing = '', changes } = draft;
  setDraft({ changes: { ...changes, [changing]: { ...changes[changing], ...fields } } });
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

export class ChangeForm extends GuideForm {
  declare bulletins: Bulletins;
  /** A time that was asked about, and the draft that had it. */
  #doubt?: { strayMs: number; touched: unknown };

  protected override render(): TemplateResult {
    const { clock, programme } = guide;
    const current = programme.byId.get(draft.changing ?? '');
    if (!current) {
      return html`${draft.changing ? html`<p class="notice warn">${t('change.gone')}</p>` : nothing}
        <staff-finder .bulletins=${this.bulletins} @pick=${this.#pick}></staff-finder>`;
    }
    const touched = draft.changes[current.id];
    const change = fieldsWith(current, touched);
    const base = withoutOwnPost(current);
    const isEdit = Boolean(ownPostOn(current.id));
    const content = changeWith(current, touched);
    const lengthMs = current.endMs - current.startMs;
    const onSubmit = (event: Event): void => {
      event.preventDefault();
      this.#publish(false);
    };
    const setStart = (start: string): void =>
      set({ start, end: endAfter(start, lengthMs, clock) ?? change.end });
    return html`<form class="card stack" novalidate @submit=${onSubmit}>
      ${isEdit ? html`<p class="notice">${t('post.editing')}</p>` : nothing}
      <div>
        <h2 tabindex="-1"><bdi>${titleOf(base)}</bdi></h2>
        <p class="quiet">
          <bdi>${whenOf(base, true)}</bdi>${base.room && html` · <bdi>${base.room}</bdi>`}
        </p>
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
          @change=${() => set({ cancelled: !change.cancelled })}
        />
        ${t('change.cancel')}
      </label>
      <label class="field">
        ${t('change.note')}
        <textarea
          rows="2"
          dir="auto"
          aria-describedby="staff-left"
          .value=${live(change.note)}
          @input=${(event: Event) => set({ note: valueOf(event) })}
        ></textarea>
      </label>
      ${counter(charactersLeft(change.note.trim(), typeof content === 'string' ? { session: current.id, note: '' } : content))}
      ${this.alert()} ${this.#question(touched)}
      <div class="actions">
        <button class="button primary">${t(isEdit ? 'post.save' : 'post.publish')}</button>
        <button type="button" class="button" @click=${this.#discard}>${t('post.discard')}</button>
      </div>
    </form>`;
  }

  readonly #pick = ({ detail }: CustomEvent<Entry>): void => {
    setDraft({ changing: detail.id });
    void this.focusOn('h2');
  };

  readonly #discard = (): void => {
    dropChange(draft.changing ?? '');
    this.complain('');
    void this.focusOn('input');
  };

  #publish(isSure: boolean): void {
    const entry = guide.programme.byId.get(draft.changing ?? '');
    if (!entry) return this.complain(t('change.gone'));
    const touched = draft.changes[entry.id];
    const content = changeWith(entry, touched);
    if (typeof content === 'string') return this.complain(t(`change.${content}`));
    const left = charactersLeft(content.note ?? '', content);
    if (left < 0) return this.complain(t('post.failed', { reason: `${lengthText(left)}.` }));
    const isRetimed = touched?.start !== undefined || touched?.end !== undefined;
    const strayMs =
      isRetimed && !isSure ? strayTimeIn(content, guide.programme.schedule.sessions) : undefined;
    this.#doubt = strayMs === undefined ? undefined : { strayMs, touched };
    if (this.#doubt) return void this.focusOn('.asks');
    void this.attempt(
      async () => {
        const post = await publishChange(this.bulletins, content);
        // Anything typed while it was being signed stays.
        if (draft.changes[entry.id] === touched) dropChange(entry.id);
        report(this, published(post));
      },
      (reason) => t('post.failed', { reason }),
    );
  }

  /** It has a button of its own, so that a double tap on Publish answers nothing. */
  #question(touched: unknown): unknown {
    if (!this.#doubt || this.#doubt.touched !== touched) return nothing;
    const { clock } = guide;
    const date = clock.day(clock.dateOf(this.#doubt.strayMs), 'year');
    return html`<div class="notice warn asks" role="alert" tabindex="-1">
      <p>${t('change.stray', { date })}</p>
      <button
        type="button"
        class="button"
        @click=${({ detail }: MouseEvent) => detail < 2 && this.#publish(true)}
      >
        ${t('change.sure')}
      </button>
    </div>`;
  }
}

customElements.define('staff-change', ChangeForm);
