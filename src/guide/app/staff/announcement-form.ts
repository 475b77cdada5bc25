import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { Announcement } from '../../staff-posts.ts';
import { t } from '../words.ts';
import { counter, lengthText } from './counter.ts';
import { draft, dropEdit, setDraft } from './draft.ts';
import { charactersLeft } from './length.ts';
import { published, report } from './outcome.ts';
import { GuideForm, valueOf } from '../parts/form.ts';

const typed = (): string => (draft.editing ? (draft.edits[draft.editing] ?? '') : draft.text);
const leftOf = (text: string): number => charactersLeft(text.trim(), { text: text.trim() });

export class AnnouncementForm extends GuideForm {
  declare bulletins: Bulletins;

  protected override render(): TemplateResult {
    const { editing: edit } = draft;
    const onInput = (event: Event): void => {
      const text = valueOf(event);
      setDraft(edit ? { edits: { ...draft.edits, [edit]: text } } : { text });
    };
    return html`<form class="card stack" @submit=${this.#submit}>
      ${edit ? html`<p class="notice">${t('post.editing')}</p>` : nothing}
      <label class="field">
        ${t('post.text')}
        <textarea
          rows="4"
          dir="auto"
          aria-describedby="staff-left"
          .value=${live(typed())}
          @input=${onInput}
        ></textarea>
      </label>
      ${counter(leftOf(typed()))} ${this.alert()}
      <div class="actions">
        <button class="button primary">${t(edit ? 'post.save' : 'post.publish')}</button>
        ${
          edit
            ? html`<button type="button" class="button" @click=${this.#discard}>
                ${t('post.discard')}
              </button>`
            : nothing
        }
      </div>
    </form>`;
  }

  readonly #discard = (): void => {
    dropEdit(draft.editing ?? '');
    this.complain('');
    void this.focusOn('textarea');
  };

  readonly #submit = (event: Event): void => {
    event.preventDefault();
    const { editing: id } = draft;
    const text = typed();
    const content: Announcement = { text: text.trim() };
    if (!content.text) return this.complain(t('post.empty'));
    if (leftOf(text) < 0)
      return this.complain(t('post.failed', { reason: `${lengthText(leftOf(text))}.` }));
    void this.attempt(
      async () => {
        const post = await this.bulletins.publish({ topic: 'announcement', content, id });
        // Anything typed while it was being signed stays.
        if (id && draft.edits[id] === text) dropEdit(id);
        if (!id && draft.text === text) setDraft({ text: '' });
        report(this, published(post));
      },
      (reason) => t('post.failed', { reason }),
    );
  };
}

customElements.define('staff-announcement', AnnouncementForm);
