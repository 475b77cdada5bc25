import { html, nothing, type TemplateResult } from 'lit';
import { languagesOf, type Entry } from '../model/programme.ts';
import { href } from '../model/route.ts';
import { calendarButton } from '../parts/calendar-button.ts';
import { detail } from '../parts/detail.ts';
import { section } from '../parts/groups.ts';
import { icon } from '../parts/icons.ts';
import { item, speakerList } from '../parts/item.ts';
import { zoneNote } from '../parts/notes.ts';
import { timesOf, titleOf, trackStyle, whenOf } from '../parts/placing.ts';
import { changeOf, clashText, marksOf, sessionCards, toggleSaved } from '../parts/session-card.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';
import { duration, languageName, t } from '../words.ts';

function labels(entry: Entry): TemplateResult {
  const { track, kind } = entry;
  const link = href('programme', '', { day: 'all', track });
  return html`${
    track
      ? html`<a class="track" href=${link} .style=${trackStyle(track)}><bdi>${track}</bdi></a>`
      : nothing
  }
  ${[kind, ...languagesOf(entry).map(languageName)].map((label) => (label ? html`<bdi class="tag">${label}</bdi>` : nothing))}`;
}

function warnings(entry: Entry): TemplateResult {
  const change = changeOf(entry);
  const clash = clashText(entry);
  return html`${
    change || entry.note
      ? html`<div class="notice ${change?.look ?? 'warn'}">
          ${icon('warning')}
          <div>
            <p><strong>${change?.label}</strong> ${change?.was}</p>
            <p class="words" dir="auto">${entry.note}</p>
          </div>
        </div>`
      : nothing
  }
  ${clash ? html`<p class="notice warn">${icon('star')} <span>${clash}</span></p>` : nothing}`;
}

function whenAndWhere(entry: Entry): TemplateResult {
  const { day, room, startMs, endMs } = entry;
  const isSame = (name: string): boolean => name.toLowerCase() === room?.toLowerCase();
  const map = guide.venue.value?.maps.find(({ markers }) =>
    markers.some(({ name }) => isSame(name)),
  );
  const where = map ? href('map', map.id, { room }) : href('programme', '', { day, room });
  const length = endMs > startMs && !entry.allDay ? duration(endMs - startMs) : '';
  const { clock } = guide;
  const [times, when] = entry.lastDay
    ? [whenOf(entry), length]
    : [timesOf(entry), [clock.day(clock.dateOf(startMs)), length].filter(Boolean).join(' · ')];
  return html`<ul class="menu">
    ${item(href('programme', '', { day }), icon('clock'), times, when)}
    ${room ? item(where, icon('pin'), room, map && t('session.onMap')) : nothing}
  </ul>`;
}

export const session: Screen = ({ id }) => {
  const { programme, plan } = guide;
  const entry = programme.byId.get(id);
  if (!entry) return undefined;
  const { room, subtitle } = entry;
  const isSaved = plan.favourites.has(id);
  const speakers = entry.speakers.flatMap((speaker) => programme.speakers.get(speaker) ?? []);
  const next = programme.sessions.find(
    (other) => other.room === room && other.day === entry.day && other.startMs > entry.startMs,
  );
  return {
    title: titleOf(entry),
    parent: href('programme', '', { day: entry.day }),
    isWide: true,
    lead: html`${marksOf(entry)}${labels(entry)}`,
    actions: subtitle ? html`<p class="subtitle"><bdi>${subtitle}</bdi></p>` : nothing,
    body: html`<div class="split">
      <div class="stack">
        ${warnings(entry)} ${whenAndWhere(entry)} ${zoneNote()}
        <div class="actions">
          <button class="button primary" aria-pressed=${isSaved} @click=${() => toggleSaved(entry)}>
            ${icon('star')} ${t(isSaved ? 'session.saved' : 'session.save')}
          </button>
          ${calendarButton(t('session.calendar'), [entry], entry.title)}
          <a class="button" href=${href('share', id)}>${icon('share')} ${t('session.share')}</a>
        </div>
      </div>
      <div class="stack">
        ${detail('sessions', id)}
        ${speakers.length > 0 ? section(t('nav.speakers'), speakerList(speakers)) : nothing}
        ${room && next ? section(t('session.nextHere', { room }), sessionCards([next])) : nothing}
      </div>
    </div>`,
  };
};
