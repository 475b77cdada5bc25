import { html } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { here, type Visit } from '../navigation.ts';
import { empty } from '../parts/empty.ts';
import { postCard } from '../parts/post.ts';
import type { Screen } from '../screen.ts';
import { editionOf, guide } from '../state.ts';
import { t } from '../words.ts';

/** Seeing a post marks it as read, but it stays "new" for as long as the visitor is looking. */
const newDuring = new WeakMap<Visit, Set<string>>();

export const news: Screen = () => {
  const { posts, unread } = guide;
  const fresh = new Set([...(newDuring.get(here.visit) ?? []), ...unread.map(editionOf)]);
  newDuring.set(here.visit, fresh);
  if (unread.length > 0 && !document.hidden) queueMicrotask(() => guide.markRead(unread));
  const list = html`<ul class="posts">
    ${repeat(posts, editionOf, (post) => postCard(post, fresh.has(editionOf(post))))}
  </ul>`;
  return {
    title: t('nav.news'),
    body: html`<div aria-live="polite">
      ${posts.length > 0 ? list : empty('bell', t('news.empty'), t('news.emptyHint'))}
    </div>`,
  };
};
