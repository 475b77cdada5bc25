import { html, type TemplateResult } from 'lit';
import type { Entry } from '../model/programme.ts';
import { layOut } from '../model/timetable.ts';
import { guide } from '../state.ts';
import { byStart } from '../parts/groups.ts';
import { sessionCards } from '../parts/session-card.ts';

/** What the side bar, the gutters and the column of times take, as in the styles. */
const BESIDE_PX = 420;
const COLUMN_PX = 140;
/** It is drawn in one go. */
const MOST_SESSIONS = 150;

/** A day's rooms side by side, if the window is wide enough for all of them. */
export function timetable(entries: Entry[], day: string): TemplateResult | undefined {
  const room = Math.floor((Math.min(innerWidth, 1700) - BESIDE_PX) / COLUMN_PX);
  if (innerWidth < 900 || entries.length > MOST_SESSIONS) return undefined;
  const timed = entries.filter(({ allDay, lastDay }) => !allDay && !lastDay);
  const { columns, rows, cells } = layOut(timed, guide.programme.rooms);
  if (columns.length < 2 || columns.length > room || !columns[0]) return undefined;

  const position = ({ id }: Entry): string => {
    const { column = null, from = 0, to = 0 } = cells.get(id) ?? {};
    return `grid-row:${from + 1}/${to + 1};grid-column:${column === null ? '1/-1' : column + 1}`;
  };
  const starts = [...new Set(timed.map(({ startMs }) => startMs))];
  // Each card says its own time and room, so the margins are for the eye alone.
  return html`${byStart(
      entries.filter((entry) => !timed.includes(entry)),
      day,
    )}
    <div class="timetable" .style=${`--columns:${columns.length};--rows:${rows.length - 1}`}>
      <div class="rooms" aria-hidden="true">${columns.map((name) => html`<b>${name}</b>`)}</div>
      <div class="grid">
        ${starts.map(
          (ms) =>
            html`<b aria-hidden="true" .style=${`grid-row:${rows.indexOf(ms) + 1}`}>
              ${guide.clock.time(ms)}
            </b>`,
        )}
        ${sessionCards(timed, { position })}
      </div>
    </div>`;
}
