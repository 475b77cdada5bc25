import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { SessionChange } from '../../staff-posts.ts';
import type { Post } from '../model/posts.ts';
import { icon } from '../parts/icons.ts';
import { guide } from '../state.ts';
import { age, t } from '../words.ts';
import { draft, setDraft } from './draft.ts';
import { DeskForm } from './form.ts';
import { draftChange, moment, titleOf } from './sessions.ts';

function summary({ session, room, start, end, cancelled, note }: SessionChange): TemplateResult {
  const entry = guide.programme.byId.get(session);
  const facts = [
    room && html`${t('change.room')}: <bdi>${room}</bdi>`,
    start && html`${t('change.start')}: <bdi>${moment(Date.parse(start))}</bdi>`,
    end && html`${t('change.end')}: <bdi>${moment(Date.parse(end))}</bdi>`,
    cancelled && t('session.cancelled'),
  ];
  return html`<b><bdi>${entry ? titleOf(entry) : t('change.gone')}</bdi></b>
    ${facts.map((fact) => fact && html`<p>${fact}</p>`)}
    ${note && html`<p class="staff-text" dir="auto">${note}</p>`}`;
}

/** This phone's posts. It fires `edit` once it has put one in the draft. */
export class OwnPosts extends DeskForm {
  static override properties = { canPublish: {}, doomed: { state: true } };
  declare bulletins: Bulletins;
  declare canPublish: boolean;
  /** The id of the post whose retraction waits for a second tap. */
  declare doomed: string | undefined;

  protected override render(): unknown {
    const posts = guide.posts.filter(({ isOurs }) => isOurs);
    const count = posts.filter(({ isSent }) => !isSent).length;
    if (posts.length === 0 && !this.canPublish) return nothing;
    return html`<section class="stack" aria-labelledby="staff-posts">
      <h2 id="staff-posts">${t('own.title')}</h2>
      ${
        count
          ? html`<p class="notice warn" role="alert">
              ${icon('warning')}<span>${t('own.unsent', { count })}</span>
            </p>`
          : nothing
      }
      ${posts.length ? nothing : html`<p class="quiet">${t('own.none')}</p>`}
      ${repeat(
        posts,
        ({ id }) => id,
        (post, index) => this.#card(post, `staff-post-${index}`),
      )}
    </section>`;
  }

  #card(post: Post, id: string): TemplateResult {
    return html`<article class="card stack" aria-labelledby=${id}>
      <div id=${id}>
        ${
          post.topic === 'announcement'
            ? html`<p class="staff-text" dir="auto">${post.content.text}</p>`
            : summary(post.content)
        }
      </div>
      <p class="quiet staff-meta">
        <span class="tag ${post.isSent ? '' : 'warn'}">
          ${t(post.isSent ? 'own.sent' : 'own.waiting')}
        </span>
        ${age(Date.now() - post.at)}${post.editedAt ? ` · ${t('news.edited')}` : ''}
      </p>
      ${post.id === this.doomed ? this.alert() : nothing}
      ${this.canPublish ? this.#buttons(post) : nothing}
    </article>`;
  }

  /** The same two buttons serve both steps: the focus stays, and a double tap retracts nothing. */
  #buttons(post: Post): TemplateResult {
    const isDoomed = post.id === this.doomed;
    const toggle = (): void => {
      this.doomed = isDoomed ? undefined : post.id;
      this.complain('');
    };
    return html`<div class="staff-pair">
      <button
        class="button ${isDoomed ? 'staff-danger' : ''}"
        @click=${() => (isDoomed ? this.#retract(post) : this.#edit(post))}
      >
        ${t(isDoomed ? 'own.confirm' : 'own.edit')}
      </button>
      <button class="button" @click=${toggle}>${t(isDoomed ? 'own.keep' : 'own.retract')}</button>
    </div>`;
  }

  #edit(post: Post): void {
    const { id, topic, content } = post;
    if (id === draft.edit?.id || id === draft.change?.id) setDraft({ topic });
    else if (topic === 'announcement') setDraft({ topic, edit: { id, text: content.text } });
    else {
      const session = guide.programme.byId.get(content.session);
      if (!session) return this.report(t('change.gone'));
      draftChange(session);
    }
    this.dispatchEvent(new Event('edit'));
  }

  #retract({ id }: Post): Promise<void> {
    return this.attempt(
      async () => {
        await this.bulletins.retract(id);
        if (draft.edit?.id === id) setDraft({ edit: undefined });
        if (draft.change?.id === id) setDraft({ change: undefined });
        this.report(t('post.retracted'));
      },
      (reason) => t('own.failed', { reason }),
    );
  }
}

customElements.define('staff-posts', OwnPosts);
