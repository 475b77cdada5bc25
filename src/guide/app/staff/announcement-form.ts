import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { Announcement } from '../../staff-posts.ts';
import { t } from '../words.ts';
import { draft, setDraft } from './draft.ts';
import { DeskForm, valueOf } from './form.ts';

export class AnnouncementForm extends DeskForm {
  declare bulletins: Bulletins;

  protected override render(): TemplateResult {
    const { edit } = draft;
    const onInput = (event: Event): void => {
      const text = valueOf(event);
      setDraft(edit ? { edit: { ...edit, text } } : { text });
    };
    return html`<form class="card stack" @submit=${this.#submit}>
      ${edit ? html`<p class="notice">${t('post.editing')}</p>` : nothing}
      <label class="field">
        ${t('post.text')}
        <textarea
          rows="4"
          dir="auto"
          .value=${live((edit ?? draft).text)}
          @input=${onInput}
        ></textarea>
      </label>
      ${this.alert()}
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
    setDraft({ edit: undefined });
    this.complain('');
    void this.focusOn('textarea');
  };

  readonly #submit = (event: Event): void => {
    event.preventDefault();
    const { edit } = draft;
    const { text } = edit ?? draft;
    const content: Announcement = { text: text.trim() };
    if (!content.text) return this.complain(t('post.empty'));
    void this.attempt(
      async () => {
        await this.bulletins.publish({ topic: 'announcement', content, id: edit?.id });
        // Anything typed while it was being signed stays.
        if (edit && draft.edit === edit) setDraft({ edit: undefined });
        if (!edit && draft.text === text) setDraft({ text: '' });
        this.report(t('post.published'));
      },
      (reason) => t('post.failed', { reason }),
    );
  };
}

customElements.define('staff-announcement', AnnouncementForm);
