import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { ref } from 'lit/directives/ref.js';
import { HOUR_MS } from '../model/clock.ts';
import { momentOf } from '../model/moment.ts';
import { isOn, type Entry } from '../model/programme.ts';
import { here } from '../navigation.ts';
import { empty } from '../parts/empty.ts';
import { byDay, byStart, showingsOf } from '../parts/groups.ts';
import { icon } from '../parts/icons.ts';
import { longList } from '../parts/long-list.ts';
import { sourceNote, zoneNote } from '../parts/notes.ts';
import type { Screen } from '../screen.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { choose, clearFilters, filters, isGrid, passes, setGrid } from './choices.ts';
import { filterButton, filterChips, filterSheet } from './filters.ts';
import { roomGrid } from './grid.ts';
import { timetable } from './timetable.ts';

const EVERY_DAY = 'all';
/** With more sessions than this to come, those long under way would bury them, and count as earlier. */
const CROWDED = 60;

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
      @click=${() => choose({ day, earlier: '', at: '' })}
    >
      ${label}
    </button>`;
  const name = (day: string): TemplateResult =>
    html`<small
        >${day === today ? t(clock.dateOf(Date.now()) === today ? 'time.today' : 'time.tonight') : clock.day(day, 'weekday')}</small
      >
      ${clock.day(day, 'date')}`;
  return html`<div class="days" role="group" aria-label=${t('programme.days')}>
    ${isFiltered || chosen === EVERY_DAY ? chip(EVERY_DAY, t('programme.everyDay')) : nothing}
    ${programme.days.map((day) => chip(day, name(day)))}
  </div>`;
}

/** Offers each hour in which something starts. */
function jump(entries: Entry[], day: string, at: string): unknown {
  const { clock } = guide;
  const starting = entries.filter((entry) => entry.day === day && !entry.allDay);
  const hours = [...new Set(starting.map(({ startMs }) => clock.hourOf(startMs)))];
  if (hours.length < 2) return nothing;
  const onChange = ({ target }: Event): void =>
    choose({ at: (target as HTMLSelectElement).value, earlier: '' });
  const option = (hour: string): TemplateResult =>
    html`<option value=${hour} .selected=${live(hour === at)}>
      ${clock.time(clock.instant(hour))}
    </option>`;
  return html`<select
    class="input ${at ? 'chosen' : ''}"
    aria-label=${t('programme.jump')}
    @change=${onChange}
  >
    <option value="" .selected=${live(!hours.includes(at))}>${t('programme.time')}</option>
    ${hours.map(option)}
  </select>`;
}

/** What was over when the visitor came counts as earlier. */
function stillToCome(entries: Entry[]): Entry[] {
  const { beganAtMs } = here.visit;
  const unfinished = entries.filter(({ endMs }) => endMs > beganAtMs);
  if (unfinished.length <= CROWDED) return unfinished;
  return unfinished.filter(
    ({ startMs, allDay, lastDay }) => allDay || lastDay || startMs > beganAtMs - HOUR_MS,
  );
}

/** It opens at `left`, and the earlier sessions are one tap away. */
function oneDay(entries: Entry[], left: Entry[], day: string): TemplateResult {
  const showsEarlier = here.route.query.has('earlier');
  const count = left.length > 0 ? entries.length - left.length : 0;
  const shown = count > 0 && !showsEarlier ? left : entries;
  const toggle = html`<button
    class="button more"
    aria-expanded=${showsEarlier}
    @click=${() => choose({ earlier: showsEarlier ? '' : 'yes' })}
  >
    ${showsEarlier ? t('programme.hideEarlier') : t('programme.earlier', { count })}
  </button>`;
  return html`${count > 0 ? toggle : nothing}
  ${timetable(shown, day) ?? longList(shown, (some) => byStart(some, day))}`;
}

function noMatch(): TemplateResult {
  const clear = html`<button class="button" @click=${clearFilters}>
    ${t('programme.clear')}
  </button>`;
  if (guide.programme.sessions.length === 0) return empty('calendar', t('now.empty'));
  return empty('calendar', t('programme.none'), t('programme.noneHint'), clear);
}

/** A screen that was left on today follows the date, whether it stayed open or is loaded again. */
function followDate(today: string): void {
  const { visit, route } = here;
  const then = guide.clock.dayOf(visit.beganAtMs);
  if (then === today) return;
  visit.beganAtMs = Date.now();
  if ((route.query.get('day') ?? then) !== then) return;
  visit.left = undefined;
  queueMicrotask(() => choose({ day: '', at: '', earlier: '' }));
}

export const programme: Screen = ({ query }) => {
  const { clock, programme } = guide;
  const today = clock.dayOf(Date.now());
  followDate(today);
  const { beganAtMs } = here.visit;
  const day =
    [...programme.days, EVERY_DAY].find((known) => known === query.get('day')) ??
    momentOf(programme, beganAtMs, today).day;
  const chosen = filters();
  const entries = programme.sessions.filter(
    (entry) => (day === EVERY_DAY || isOn(entry, day)) && passes(entry, chosen),
  );
  const at = query.get('at') ?? '';
  const atMs =
    /^2\d{3}-\d\d-\d\dT\d\d:00$/.test(at) && Date.parse(at) ? clock.instant(at) : undefined;

  const hasGrid = day !== EVERY_DAY && programme.rooms.length > 1;
  const grid =
    hasGrid &&
    isGrid() &&
    roomGrid(entries, day, atMs ?? (day === today ? beganAtMs - HOUR_MS / 4 : 0));
  const list = (): unknown => {
    if (entries.length === 0) return noMatch();
    if (day === EVERY_DAY) return longList(showingsOf(entries), byDay);
    const left = atMs
      ? entries.filter(({ startMs }) => startMs >= atMs)
      : day === today
        ? stillToCome(entries)
        : entries;
    return oneDay(entries, left, day);
  };
  const gridButton = html`<button
    class="button ${isGrid() ? 'chosen' : ''}"
    aria-pressed=${isGrid()}
    @click=${() => setGrid(!isGrid())}
  >
    ${icon('grid')} ${t('programme.grid')}
  </button>`;
  return {
    title: t('nav.programme'),
    isWide: true,
    actions: html`<p class="quiet" role="status">
      ${t('programme.count', { count: entries.length })}
    </p>`,
    body: html`<div class="choices">
        ${dayStrip(day, today, Object.values(chosen).flat().length > 0)}
        <div class="filters">
          ${filterButton(chosen)} ${jump(entries, day, at)} ${hasGrid ? gridButton : nothing}
        </div>
      </div>
      ${filterChips(chosen)} ${filterSheet(chosen, entries.length)} ${zoneNote()}
      ${grid || html`${list()} ${sourceNote()}`}`,
  };
};
