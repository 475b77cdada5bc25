import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { SessionChange } from '../../staff-posts.ts';
import type { Post } from '../model/posts.ts';

import { guide } from '../state.ts';
import { age, t } from '../words.ts';
import { titleOf } from '../parts/placing.ts';
import { draft, dropChange, dropEdit, setDraft } from './draft.ts';
import { GuideForm } from '../parts/form.ts';
import { report } from './outcome.ts';

function summary({
  session,
  room,
  start,
  end,
  cancelled,
  full,
  delayed,
  note,
}: SessionChange): TemplateResult {
  const entry = guide.programme.byId.get(session);
  const facts = [
    room && html`${t('change.room')}: <bdi>${room}</bdi>`,
    start && html`${t('change.start')}: <bdi>${guide.clock.moment(Date.parse(start))}</bdi>`,
    end && html`${t('change.end')}: <bdi>${guide.clock.moment(Date.parse(end))}</bdi>`,
    cancelled !== undefined && t(cancelled ? 'session.cancelled' : 'session.restored'),
    full !== undefined && t(full ? 'session.full' : 'session.notFull'),
    delayed !== undefined && t(delayed ? 'session.delayed' : 'session.notDelayed'),
  ];
  return html`<b><bdi>${entry ? titleOf(entry) : t('change.gone')}</bdi></b>
    ${facts.map((fact) => fact && html`<p>${fact}</p>`)}
    ${note && html`<p class="staff-text" dir="auto">${note}</p>`}`;
}

const hasDraft = (post: Post): boolean =>
  post.topic === 'announcement'
    ? (draft.edits[post.id] ?? post.content.text) !== post.content.text
    : Boolean(draft.changes[post.content.session]);

/** This phone's posts. It fires `edit` once it has put one in the draft. */
export class OwnPosts extends GuideForm {
  static override properties = { canPublish: {}, doomed: { state: true } };
  declare bulletins: Bulletins;
  declare canPublish: boolean;
  /** The id of the post whose retraction waits for a second tap. */
  declare doomed: string | undefined;

  protected override render(): unknown {
    const posts = guide.posts.filter(({ isOurs }) => isOurs);

    if (posts.length === 0 && !this.canPublish) return nothing;
    return html`<section class="stack" aria-labelledby="staff-posts">
      <h2 id="staff-posts">${t('own.title')}</h2>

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
        ${hasDraft(post) ? html`<span class="tag warn">${t('own.draft')}</span>` : nothing}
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
    return html`<div class="pair">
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
    if (topic === 'announcement')
      setDraft({
        topic,
        editing: id,
        edits: { ...draft.edits, [id]: draft.edits[id] ?? content.text },
      });
    else if (guide.programme.byId.has(content.session))
      setDraft({ topic, changing: content.session });
    else return report(this, { did: 'gone' });
    this.dispatchEvent(new Event('edit'));
  }

  #retract({ id, topic, content }: Post): Promise<void> {
    return this.attempt(
      async () => {
        await this.bulletins.retract(id);
        if (topic === 'announcement') dropEdit(id);
        else dropChange(content.session);
        report(this, { did: 'retracted', id, atMs: Date.now() });
      },
      (reason) => t('own.failed', { reason }),
    );
  }
}

customElements.define('staff-posts', OwnPosts);
