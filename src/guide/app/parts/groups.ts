import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Entry } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { sessionCards } from './session-card.ts';

export function section(title: string, body: unknown, aside?: unknown): TemplateResult {
  return html`<section class="group">
    <div class="group-head">
      <h2>${title}</h2>
      ${aside ?? nothing}
    </div>
    ${body}
  </section>`;
}

function grouped(
  entries: Entry[],
  keyOf: (entry: Entry) => string,
  draw: (key: string, members: Entry[]) => unknown,
): unknown {
  const groups = new Map<string, Entry[]>();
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

export function byDay(entries: Entry[]): unknown {
  return grouped(
    entries,
    ({ day }) => day,
    (day, members) => section(guide.clock.day(day), sessionCards(members)),
  );
}

export function byStart(entries: Entry[]): unknown {
  return grouped(
    entries,
    ({ allDay, startMs }) => (allDay ? '' : String(startMs)),
    (start, members) =>
      html`<section class="slot">
        <h2>${start ? guide.clock.time(Number(start)) : t('time.allDay')}</h2>
        ${sessionCards(members)}
      </section>`,
  );
}
