import { html, nothing, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { keyed } from 'lit/directives/keyed.js';
import { ref } from 'lit/directives/ref.js';
import { HOUR_MS } from '../model/clock.ts';
import type { Entry } from '../model/programme.ts';
import { href } from '../model/route.ts';
import { layOut } from '../model/timetable.ts';
import { here } from '../navigation.ts';
import { icon } from '../parts/icons.ts';
import { titleOf, trackStyle, whenOf } from '../parts/placing.ts';
import { changeOf, marksOf } from '../parts/session-card.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';

/** Pixels to a minute: enough for a finger on the shorter sessions, within these. */
const SCALE = { least: 1.8, most: 6, fingerPx: 46 };

/** Where the visitor left it, to come back to from a session. */
let left = { key: '', x: 0, y: 0 };

function cell(entry: Entry, style: string): TemplateResult {
  const change = changeOf(entry);
  const isSaved = guide.plan.favourites.has(entry.id);
  return html`<a
    class="cell ${isSaved ? 'saved' : ''} ${entry.cancelled ? 'cancelled' : ''}"
    href=${href('session', entry.id)}
    .style=${trackStyle(entry.track) + style}
  >
    <span>
      ${isSaved ? html`${icon('star')}<span class="unseen">${t('session.saved')}</span>` : nothing}
      ${marksOf(entry)}${change ? html`<span class="tag ${change.look}">${change.label}</span>` : nothing}
      <bdi class="title">${titleOf(entry)}</bdi> <small>${whenOf(entry)}</small>
      <span class="unseen">${entry.room}</span>
    </span>
  </a>`;
}

/** A day with a column for each room and time to scale, which scrolls both ways. It opens at `atMs`. */
export function roomGrid(entries: Entry[], day: string, atMs: number): unknown {
  const { clock, programme, plan } = guide;
  const own = entries.filter(({ allDay, lastDay }) => !allDay && !lastDay);
  if (own.length === 0) return undefined;
  const startMs = Math.min(...own.map((entry) => entry.startMs));
  const fromMs = clock.instant(clock.hourOf(startMs));
  const toMs = Math.max(...own.map(({ endMs }) => endMs), fromMs + HOUR_MS);
  const lengths = own.map((entry) => entry.endMs - entry.startMs).sort((a, b) => a - b);
  const shortMinutes = (lengths[Math.floor(lengths.length / 10)] ?? HOUR_MS) / 60_000;
  const scale = Math.min(SCALE.most, Math.max(SCALE.least, SCALE.fingerPx / shortMinutes));
  const yOf = (ms: number): number =>
    ((Math.min(toMs, Math.max(fromMs, ms)) - fromMs) / 60_000) * scale;

  const key = `${here.visit.key} ${here.route.query} ${entries.length}`;
  const sheet = (): TemplateResult => {
    const { columns, cells } = layOut(entries, programme.rooms);
    const hours = Array.from(
      { length: Math.ceil((toMs - fromMs) / HOUR_MS) },
      (_, hour) => fromMs + hour * HOUR_MS,
    );
    const place = (entry: Entry): string => {
      const column = cells.get(entry.id)?.column ?? null;
      const span = column === null ? columns.length || 1 : 1;
      return `--column:${column ?? 0};--span:${span};top:${yOf(entry.startMs)}px;height:${yOf(entry.endMs) - yOf(entry.startMs)}px`;
    };
    // Each cell says its own time and room, so the margins are for the eye alone.
    return html`<div
      class="sheet-of-rooms"
      .style=${`--columns:${columns.length || 1};--hour:${60 * scale}px`}
    >
      <div class="rooms" aria-hidden="true">
        ${columns.map((name) => html`<b><bdi>${name}</bdi></b>`)}
      </div>
      <div class="hours" aria-hidden="true">
        ${hours.map((ms) => html`<b>${clock.time(ms)}</b>`)}
      </div>
      <div class="cells">${entries.map((entry) => cell(entry, place(entry)))}</div>
    </div>`;
  };
  const open = (box?: Element): void =>
    queueMicrotask(() => {
      if (!box || box.hasAttribute('data-placed')) return;
      box.toggleAttribute('data-placed');
      if (left.key === key) box.scrollTo(left.x, left.y);
      else box.scrollTo(left.key.startsWith(`${here.visit.key} `) ? left.x : 0, yOf(atMs));
    });
  const onScroll = ({ target }: Event): void => {
    left = { key, x: (target as Element).scrollLeft, y: (target as Element).scrollTop };
  };
  const nowMs = Date.now();
  return keyed(
    key,
    html`<div
      class="room-grid"
      role="group"
      aria-label=${clock.day(day)}
      ${ref(open)}
      @scroll=${onScroll}
      .style=${fromMs <= nowMs && nowMs < toMs ? `--now:${yOf(nowMs)}px` : ''}
    >
      ${guard([programme, plan], sheet)}
    </div>`,
  );
}
