import { html, nothing, type TemplateResult } from 'lit';
import type { Flag } from '../model/favourites.ts';
import { calendarButton } from '../parts/calendar-button.ts';
import { browseButton, empty } from '../parts/empty.ts';
import { byDay, section } from '../parts/groups.ts';
import { zoneNote } from '../parts/notes.ts';
import { formerly, timesOf, titleOf } from '../parts/placing.ts';
import type { Screen } from '../screen.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

function flagCard(flag: Flag, index: number): TemplateResult {
  const { kind, seen, entry } = flag;
  const isOff = kind === 'cancelled' || kind === 'removed';
  const place = entry && [guide.clock.day(entry.day, 'short'), timesOf(entry), entry.room];
  return html`<li class="flag card">
    <div id="flag-${index}">
      <span class="tag ${isOff ? 'bad' : 'warn'}">${t(`session.${kind}`)}</span>
      <p>
        <strong><bdi>${titleOf(entry ?? seen)}</bdi></strong>
      </p>
      <p>${place?.filter(Boolean).join(', ')}</p>
      <p class="quiet">${formerly(seen, entry)}</p>
    </div>
    <button
      class="button"
      aria-describedby="flag-${index}"
      @click=${() => guide.setFavourites(guide.plan.acknowledged(flag))}
    >
      ${t('saved.seen')}
    </button>
  </li>`;
}

export const saved: Screen = () => {
  const { sessions, flags, favourites } = guide.plan;
  const title = t('nav.saved');
  if (favourites.size === 0) {
    return { title, body: empty('star', t('saved.empty'), t('saved.emptyHint'), browseButton()) };
  }
  const changes = html`<ul class="posts">
    ${[...flags.values()].map(flagCard)}
  </ul>`;
  return {
    title,
    actions:
      sessions.length > 0 ? calendarButton(t('saved.export'), sessions, settings.title) : nothing,
    body: html`${guide.canKeep ? nothing : html`<p class="notice warn">${t('saved.notKept')}</p>`}
    ${zoneNote()} ${flags.size > 0 ? section(t('saved.changes'), changes) : nothing}
    ${byDay(sessions)}`,
  };
};
