import { html, nothing, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { href, type Route } from '../model/route.ts';
import { focusHeading } from '../place.ts';
import { editionOf, guide } from '../state.ts';
import { dismissReminder, dueReminder } from '../reminders.ts';
import { undo, undoable } from '../undo.ts';
import { t } from '../words.ts';
import { icon } from './icons.ts';
import { titleOf } from './placing.ts';
import { postText } from './post.ts';

function message(text: string, link: string, dismiss: () => void): TemplateResult {
  const onDismiss = (): void => {
    focusHeading();
    dismiss();
  };
  return html`<div class="toast">
    ${icon('bell')} <a href=${link}>${text}</a>
    <button class="icon-button" aria-label=${t('app.dismiss')} @click=${onDismiss}>
      ${icon('close')}
    </button>
  </div>`;
}

function reminder(): unknown {
  const entry = dueReminder();
  if (!entry) return nothing;
  // A count of minutes would be read aloud again at each one.
  const text = t('reminder.due', {
    time: guide.clock.time(entry.startMs),
    title: [titleOf(entry), entry.room].filter(Boolean).join(' · '),
  });
  return keyed(
    entry.id,
    message(text, href('session', entry.id), () => dismissReminder(entry)),
  );
}

function undoOffer(): unknown {
  if (!undoable) return nothing;
  return html`<div class="toast">
    <p>${undoable.text}</p>
    <button class="undo" @click=${() => (focusHeading(), undo())}>${t('app.undo')}</button>
  </div>`;
}

/** The region is always there, since a screen reader speaks only what changes within one. */
export function toast(route: Route): TemplateResult {
  const post = guide.unread.find((unread) => guide.arrivals.has(editionOf(unread)));
  const count = guide.plan.flags.size;
  const update = `${t('app.updated')} ${count ? t('saved.changed', { count }) : ''}`;
  return html`<div class="toasts" aria-live="polite">
    ${reminder()} ${undoOffer()}
    ${
      guide.isJustUpdated
        ? message(update, href(count ? 'saved' : 'programme'), () => guide.setJustUpdated(false))
        : nothing
    }
    ${
      post && route.name !== 'news'
        ? keyed(
            editionOf(post),
            message(postText(post), href('news'), () => guide.markRead([post])),
          )
        : nothing
    }
  </div>`;
}
