import type { Entry, Placing } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

export const titleOf = ({ title }: { title: string }): string => title || t('session.untitled');

export function timesOf({ startMs, endMs, allDay }: Placing & Pick<Entry, 'allDay'>): string {
  if (allDay) return t('time.allDay');
  const start = guide.clock.time(startMs);
  return endMs > startMs ? `${start} – ${guide.clock.time(endMs)}` : start;
}

/** "Was: Hall A": only what differs from how the session stands now. */
export function formerly(was: Placing, entry?: Entry): string {
  const { clock } = guide;
  const day = clock.dayOf(was.startMs);
  const before = [
    (!entry || day !== clock.dayOf(entry.startMs)) && clock.day(day, 'short'),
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
