import { html, nothing, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import { HOUR_MS } from '../model/clock.ts';
import { momentOf } from '../model/moment.ts';
import type { Entry } from '../model/programme.ts';
import { href, type Query } from '../model/route.ts';
import { here, replace } from '../navigation.ts';
import { empty } from '../parts/empty.ts';
import { byDay, byStart } from '../parts/groups.ts';
import { longList } from '../parts/long-list.ts';
import { sourceNote, zoneNote } from '../parts/notes.ts';
import { timetable } from '../parts/timetable.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

const EVERY_DAY = 'all';
/** With more sessions than this to come, those long under way would bury them, and count as earlier. */
const CROWDED = 60;

function choose(choice: Query): void {
  replace(href('programme', '', { ...Object.fromEntries(here.route.query), ...choice }));
  scrollTo(0, 0);
}

/** The strip of days may be longer than the screen is wide. */
function reveal(chip?: Element): void {
  requestAnimationFrame(() => {
    const strip = chip?.parentElement;
    if (!chip || !strip) return;
    const { left, width } = chip.getBoundingClientRect();
    strip.scrollBy(left - strip.getBoundingClientRect().left - (strip.clientWidth - width) / 2, 0);
  });
}

function dayStrip(chosen: string, today: string, isFiltered: boolean): unknown {
  const { clock, programme } = guide;
  if (programme.days.length < 2) return nothing;
  const chip = (day: string, label: unknown): TemplateResult =>
    html`<button
      class="chip"
      aria-pressed=${day === chosen}
      ${day === chosen ? ref(reveal) : nothing}
      @click=${() => choose({ day, earlier: '' })}
    >
      ${label}
    </button>`;
  const name = (day: string): TemplateResult =>
    html`<small>${day === today ? t('time.today') : clock.day(day, 'weekday')}</small>
      ${clock.day(day, 'date')}`;
  return html`<div class="days" role="group" aria-label=${t('programme.days')}>
    ${isFiltered || chosen === EVERY_DAY ? chip(EVERY_DAY, t('programme.everyDay')) : nothing}
    ${programme.days.map((day) => chip(day, name(day)))}
  </div>`;
}

function filter(name: 'room' | 'track', options: string[], chosen: string): unknown {
  if (options.length < 2 && !chosen) return nothing;
  const onChange = ({ target }: Event): void =>
    choose({ [name]: (target as HTMLSelectElement).value });
  const option = (value: string): TemplateResult =>
    html`<option value=${value} .selected=${value === chosen}>
      ${value || t(name === 'room' ? 'programme.allRooms' : 'programme.allTracks')}
    </option>`;
  return html`<select
    class="input ${chosen ? 'chosen' : ''}"
    aria-label=${t(`programme.${name}`)}
    @change=${onChange}
  >
    ${[...new Set(['', ...options, chosen])].map(option)}
  </select>`;
}

/** Today opens at the present. What was over when the visitor came is one tap away. */
function oneDay(entries: Entry[], isUnderWay: boolean, showsEarlier: boolean): TemplateResult {
  const { beganAtMs } = here.visit;
  const unfinished = entries.filter(({ endMs }) => endMs > beganAtMs);
  const left =
    unfinished.length > CROWDED
      ? unfinished.filter(({ startMs, allDay }) => allDay || startMs > beganAtMs - HOUR_MS)
      : unfinished;
  const count = isUnderWay && left.length > 0 ? entries.length - left.length : 0;
  const shown = count > 0 && !showsEarlier ? left : entries;
  const toggle = html`<button
    class="button more"
    aria-expanded=${showsEarlier}
    @click=${() => choose({ earlier: showsEarlier ? '' : 'yes' })}
  >
    ${showsEarlier ? t('programme.hideEarlier') : t('programme.earlier', { count })}
  </button>`;
  return html`${count > 0 ? toggle : nothing} ${timetable(shown) ?? longList(shown, byStart)}`;
}

function noMatch(): TemplateResult {
  const clear = html`<button class="button" @click=${() => choose({ room: '', track: '' })}>
    ${t('programme.clear')}
  </button>`;
  if (guide.programme.sessions.length === 0) return empty('calendar', t('now.empty'));
  return empty('calendar', t('programme.none'), t('programme.noneHint'), clear);
}

export const programme: Screen = ({ query }) => {
  const { sessions, days, rooms, colours } = guide.programme;
  const today = guide.clock.dayOf(here.visit.beganAtMs);
  const moment = momentOf(guide.programme, here.visit.beganAtMs, today);
  const day = [...days, EVERY_DAY].find((known) => known === query.get('day')) ?? moment.day;
  const room = query.get('room') ?? '';
  const track = query.get('track') ?? '';
  const entries = sessions.filter(
    (entry) =>
      (day === EVERY_DAY || entry.day === day) &&
      (!room || entry.room === room) &&
      (!track || entry.track === track),
  );
  const list =
    day === EVERY_DAY
      ? longList(entries, byDay)
      : oneDay(entries, day === today, query.has('earlier'));
  return {
    title: t('nav.programme'),
    isWide: true,
    actions: html`<p class="quiet" role="status">
      ${t('programme.count', { count: entries.length })}
    </p>`,
    body: html`<div class="choices">
        ${dayStrip(day, today, Boolean(room || track))}
        <div class="filters">
          ${filter('room', rooms, room)} ${filter('track', [...colours.keys()], track)}
        </div>
      </div>
      ${zoneNote()} ${entries.length > 0 ? list : noMatch()} ${sourceNote()}`,
  };
};
