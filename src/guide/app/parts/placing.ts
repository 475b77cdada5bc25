import type { Entry, Placing } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

export const titleOf = ({ title }: { title: string }): string => title || t('session.untitled');

type Timed = Placing & Partial<Pick<Entry, 'allDay' | 'day' | 'lastDay'>>;

export function timesOf({ startMs, endMs, allDay }: Timed): string {
  if (allDay) return t('time.allDay');
  const start = guide.clock.time(startMs);
  return endMs > startMs ? `${start} – ${guide.clock.time(endMs)}` : start;
}

/** Its times, with their dates where they are asked for or are not those of the programme's day. */
export function whenOf(entry: Timed, withDay = false): string {
  const { clock } = guide;
  const { startMs, endMs, allDay, day, lastDay } = entry;
  const date = clock.dateOf(startMs);
  if (lastDay && allDay) return `${clock.day(date, 'short')} – ${clock.day(lastDay, 'short')}`;
  if (lastDay) return `${clock.moment(startMs)} – ${clock.moment(endMs)}`;
  return withDay || date !== day
    ? `${clock.day(date, 'short')}, ${timesOf(entry)}`
    : timesOf(entry);
}

/** "Was: Hall A": only what differs from how the session stands now. */
export function formerly(was: Placing & { title?: string }, entry?: Entry): string {
  const { clock } = guide;
  const day = clock.dateOf(was.startMs);
  const before = [
    entry && was.title !== entry.title && was.title && t('app.quoted', { text: was.title }),
    (!entry || day !== clock.dateOf(entry.startMs)) && clock.day(day, 'short'),
    (was.startMs !== entry?.startMs || was.endMs !== entry.endMs) && timesOf(was),
    was.room !== entry?.room && was.room,
  ].filter(Boolean);
  return before.length > 0 ? t('session.was', { before: before.join(', ') }) : '';
}

/** A track with no colour of its own gets a hue, a golden angle from the one before. */
export function trackStyle(track = ''): string {
  const { colours } = guide.programme;
  if (!colours.has(track)) return '';
  const hue = 210 + [...colours.keys()].indexOf(track) * 137.5;
  return `--track:${colours.get(track) ?? `hsl(${hue} 60% 52%)`};`;
}
