import { html, nothing, type TemplateResult } from 'lit';
import type { Flag } from '../model/favourites.ts';
import type { Entry } from '../model/programme.ts';
import { href } from '../model/route.ts';
import { icon } from '../parts/icons.ts';
import { LEADS, reminderMinutes, setReminderMinutes } from '../reminders.ts';
import { ignoreEcho, setUndoable } from '../undo.ts';
import { calendarButton } from '../parts/calendar-button.ts';
import { browseButton, empty } from '../parts/empty.ts';
import { byDay, section, showingsOf } from '../parts/groups.ts';
import { zoneNote } from '../parts/notes.ts';
import { formerly, titleOf, whenOf } from '../parts/placing.ts';
import type { Screen } from '../screen.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { duration, t } from '../words.ts';

function flagCard(flag: Flag, index: number): TemplateResult {
  const { kind, seen, entry } = flag;
  const isOff = kind === 'cancelled' || kind === 'removed';
  const place = entry && [whenOf(entry, true), entry.room];
  const onSeen = (event: MouseEvent): void => {
    guide.acknowledge(flag);
    ignoreEcho(event);
    setUndoable({ text: t('saved.noted', { title: titleOf(entry ?? seen) }), before: seen });
  };
  return html`<li class="flag card">
    <div id="flag-${index}">
      <span class="tag ${isOff ? 'bad' : 'warn'}">${t(`session.${kind}`)}</span>
      <p>
        <strong><bdi>${titleOf(entry ?? seen)}</bdi></strong>
      </p>
      <p>${place?.filter(Boolean).join(', ')}</p>
      <p class="quiet">${formerly(seen, entry)}</p>
    </div>
    <button class="button" aria-describedby="flag-${index}" @click=${onSeen}>
      ${t('saved.seen')}
    </button>
  </li>`;
}

/** Those that have left the programme, as cancelled, so that a calendar takes them off. */
function removed(): Entry[] {
  const { plan, gone, programme, clock } = guide;
  const flagged = [...plan.flags.values()].flatMap(({ seen, entry }) => (entry ? [] : seen));
  const all = new Map([...gone, ...flagged].map((seen) => [seen.id, seen]));
  return [...all.values()]
    .filter(({ id }) => !programme.byId.has(id))
    .map((seen) => ({
      ...seen,
      start: '',
      end: '',
      day: clock.dayOf(seen.startMs),
      speakers: [],
      cancelled: true,
    }));
}

function reminderChoice(): TemplateResult {
  const onChange = ({ target }: Event): void =>
    setReminderMinutes(Number((target as HTMLSelectElement).value));
  const option = (minutes: number): TemplateResult =>
    html`<option value=${minutes} .selected=${minutes === reminderMinutes()}>
      ${minutes ? t('reminder.before', { duration: duration(minutes * 60_000) }) : t('reminder.none')}
    </option>`;
  return html`<label class="field">
      ${t('reminder.label')}
      <select aria-describedby="reminder-hint" @change=${onChange}>
        ${LEADS.map(option)}
      </select>
    </label>
    <p id="reminder-hint" class="note">${t('reminder.hint')}</p>`;
}

export const saved: Screen = () => {
  const { sessions, flags, favourites } = guide.plan;
  const title = t('nav.saved');
  const exported = [...sessions, ...removed()];
  const tools = html`<div class="actions tools">
    ${exported.length > 0 ? calendarButton(t('saved.export'), exported, settings.title) : nothing}
    <a class="button" href=${href('plan')}
      >${icon('share')} ${t(sessions.length > 0 ? 'plan.pass' : 'plan.bring')}</a
    >
  </div>`;
  if (favourites.size === 0) {
    return {
      title,
      body: html`${empty('star', t('saved.empty'), t('saved.emptyHint'), browseButton())} ${tools}`,
    };
  }
  const changes = html`<ul class="posts">
    ${[...flags.values()].map(flagCard)}
  </ul>`;
  return {
    title,

    body: html`${guide.canKeep ? nothing : html`<p class="notice warn">${t('saved.notKept')}</p>`}
    ${tools} ${zoneNote()} ${flags.size > 0 ? section(t('saved.changes'), changes) : nothing}
    ${byDay(showingsOf(sessions), { isPlan: true })} ${reminderChoice()}`,
  };
};
