import { html, nothing, type TemplateResult } from 'lit';
import { HOUR_MS } from '../model/clock.ts';
import { momentOf, type Moment } from '../model/moment.ts';
import type { Entry } from '../model/programme.ts';
import { href, type Route } from '../model/route.ts';
import { replace } from '../navigation.ts';
import { browseButton, empty } from '../parts/empty.ts';
import { section } from '../parts/groups.ts';
import { flagsNote, sourceNote, zoneNote } from '../parts/notes.ts';
import '../parts/readiness.ts';
import { postCard } from '../parts/post.ts';
import { sessionCards } from '../parts/session-card.ts';
import type { Screen } from '../screen.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { duration, t } from '../words.ts';

/** Of each list, so that a busy hour does not push "next" out of reach. */
const FIRST_SHOWN = 6;
/** An announcement that has been read stays on this screen for so long. */
const RECENT_MS = HOUR_MS;

function status({ phase, day, resumesAtMs = 0 }: Moment, nowMs: number): string {
  const { clock, programme } = guide;
  const { days } = programme;
  if (phase === 'after') return t('now.after');
  if (phase === 'before') return t('now.before', { duration: duration(resumesAtMs - nowMs) });
  if (phase !== 'during') {
    const time = clock.time(resumesAtMs);
    if (day === clock.dayOf(nowMs)) return t('now.pause', { time });
    return t('now.between', { day: clock.day(clock.dateOf(resumesAtMs), 'short'), time });
  }
  const count = t('now.day', { day: days.indexOf(day) + 1, days: days.length });
  return `${days.length > 1 ? count : t('time.today')} · ${clock.time(nowMs)}`;
}

function list(
  name: 'running' | 'next' | 'first' | 'ongoing' | 'yours' | 'yoursNow',
  entries: Entry[],
  { query }: Route,
): TemplateResult | typeof nothing {
  const [first] = entries;
  if (!first) return nothing;
  const nowMs = Date.now();
  const isOpen = query.has(name);
  const toggle = (): void =>
    replace(href('now', '', { ...Object.fromEntries(query), [name]: isOpen ? '' : 'all' }));
  const withDay = first.startMs > nowMs && first.day !== guide.clock.dayOf(nowMs);
  const body = html`${sessionCards(isOpen ? entries : entries.slice(0, FIRST_SHOWN), { withDay, isPlan: name.startsWith('yours') })}
  ${
    entries.length > FIRST_SHOWN
      ? html`<button class="button more" aria-expanded=${isOpen} @click=${toggle}>
          ${isOpen ? t('now.fewer') : t('now.all', { count: entries.length })}
        </button>`
      : nothing
  }`;
  const wait = first.startMs > nowMs && t('time.in', { duration: duration(first.startMs - nowMs) });
  return section(t(`now.${name}`), body, wait ? html`<span>${wait}</span>` : nothing);
}

/** The saved sessions that are under way, and those that start next. */
function yoursAt(nowMs: number): [Entry[], Entry[]] {
  const left = guide.plan.sessions.filter(({ endMs, cancelled }) => endMs > nowMs && !cancelled);
  const coming = left.filter(({ startMs }) => startMs > nowMs);
  return [
    left.filter(({ startMs }) => startMs <= nowMs).reverse(),
    coming.filter(({ startMs }) => startMs === coming[0]?.startMs),
  ];
}

function lists(moment: Moment, route: Route): TemplateResult {
  if (guide.programme.sessions.length === 0) return empty('calendar', t('now.empty'));
  if (moment.phase === 'after') return empty('calendar', '', t('now.afterHint'), browseButton());

  return html`<div class="lists">
    <div class="stack">${list('running', moment.running, route)}</div>
    <div class="stack">
      ${list(moment.phase === 'before' ? 'first' : 'next', moment.next, route)}
      ${list('ongoing', moment.ongoing, route)}
    </div>
  </div>`;
}

export const now: Screen = (route) => {
  const { programme, clock, news, unread } = guide;
  const nowMs = Date.now();
  const moment = momentOf(programme, nowMs, clock.dayOf(nowMs));
  const [first, last = ''] = [programme.days[0], programme.days.at(-1)];
  const post = unread[0] ?? news.find(({ at }) => nowMs - at < RECENT_MS);
  const [current, next] = yoursAt(nowMs);
  return {
    title: settings.title,
    isWide: true,
    lead: first && clock.days(first, last),
    actions: html`${settings.tagline ? html`<p><bdi>${settings.tagline}</bdi></p>` : nothing}
      <div class="states">
        ${first ? html`<p class="status ${moment.phase}">${status(moment, nowMs)}</p>` : nothing}
        ${guide.hopcache ? html`<offline-readiness></offline-readiness>` : nothing}
      </div>`,
    body: html`${flagsNote()}
      ${current.length + next.length > 0 ? html`<div class="lists yours">${list('yoursNow', current, route)} ${list('yours', next, route)}</div>` : nothing}
      <div class="notes">${sourceNote()} ${zoneNote()}</div>
      ${
        post
          ? html`<ul class="posts">
              ${postCard(post, unread.includes(post))}
            </ul>`
          : nothing
      }
      ${lists(moment, route)}`,
  };
};
