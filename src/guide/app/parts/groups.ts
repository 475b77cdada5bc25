import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { isOn, type Entry } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { sessionCards, type CardOptions } from './session-card.ts';

export function section(title: string, body: unknown, aside?: unknown): TemplateResult {
  return html`<section class="group">
    <div class="group-head">
      <h2>${title}</h2>
      ${aside ?? nothing}
    </div>
    ${body}
  </section>`;
}

export function grouped<Item>(
  entries: Item[],
  keyOf: (entry: Item) => string,
  draw: (key: string, members: Item[]) => unknown,
): unknown {
  const groups = new Map<string, Item[]>();
  for (const entry of entries) {
    const key = keyOf(entry);
    if (!groups.get(key)?.push(entry)) groups.set(key, [entry]);
  }
  return repeat(
    groups,
    ([key]) => key,
    ([key, members]) => draw(key, members),
  );
}

/** A session, on one of the days that it runs. */
export interface Showing {
  day: string;
  entry: Entry;
}

export const showingsOf = (entries: Entry[]): Showing[] =>
  guide.programme.days.flatMap((day) =>
    entries.filter((entry) => isOn(entry, day)).map((entry) => ({ day, entry })),
  );

export function byDay(showings: Showing[], options?: CardOptions): unknown {
  return grouped(
    showings,
    ({ day }) => day,
    (day, members) =>
      section(
        guide.clock.day(day),
        sessionCards(
          members.map(({ entry }) => entry),
          options,
        ),
      ),
  );
}

export function byStart(entries: Entry[], day: string): unknown {
  const { clock } = guide;
  const headingOf = ({ allDay, startMs, day: firstDay }: Entry): string => {
    if (allDay || firstDay < day) return t(allDay ? 'time.allDay' : 'time.continues');
    const date = clock.dateOf(startMs);
    return date === day
      ? clock.time(startMs)
      : `${clock.day(date, 'weekday')} ${clock.time(startMs)}`;
  };
  return grouped(
    entries,
    headingOf,
    (heading, members) =>
      html`<section class="slot">
        <h2>${heading}</h2>
        ${sessionCards(members)}
      </section>`,
  );
}
