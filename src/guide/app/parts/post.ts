import { html, nothing, type TemplateResult } from 'lit';
import type { Post } from '../model/posts.ts';
import { href } from '../model/route.ts';
import { guide } from '../state.ts';
import { age, t } from '../words.ts';
import { icon } from './icons.ts';
import { titleOf } from './placing.ts';

export function postText(post: Post): string {
  if (post.topic === 'announcement') return post.content.text;
  const { session, room, start, end, cancelled, full, delayed, note } = post.content;
  const { programme, clock } = guide;
  const entry = programme.byId.get(session);
  const title = entry ? titleOf(entry) : t('news.session');
  const startMs = Date.parse(start ?? '');
  const place = [
    room,
    start && `${clock.day(clock.dateOf(startMs), 'weekday')} ${clock.time(startMs)}`,
    end && t('time.until', { time: clock.time(Date.parse(end)) }),
  ].filter(Boolean);
  const facts = cancelled
    ? [t('news.cancelled', { title })]
    : [
        cancelled === false && t('news.restored', { title }),
        place.length > 0 && t('news.moved', { title, place: place.join(', ') }),
        full !== undefined && t(full ? 'news.full' : 'news.notFull', { title }),
        delayed !== undefined && t(delayed ? 'news.delayed' : 'news.notDelayed', { title }),
      ];
  return [facts.filter(Boolean).join('\n') || title, note].filter(Boolean).join('\n');
}

export function postCard(post: Post, isNew: boolean): TemplateResult {
  const id = post.topic === 'session-change' ? post.content.session : '';
  const text = postText(post);
  return html`<li class="post card">
    <div class="byline">
      ${icon('bell')} <bdi>${post.author}</bdi>
      <span>${age(Date.now() - post.at)}${post.editedAt ? ` · ${t('news.edited')}` : ''}</span>
      ${isNew ? html`<span class="tag new">${t('news.new')}</span>` : nothing}
    </div>
    ${
      guide.programme.byId.has(id)
        ? html`<a class="words" href=${href('session', id)}>${text}</a>`
        : html`<p class="words">${text}</p>`
    }
  </li>`;
}
