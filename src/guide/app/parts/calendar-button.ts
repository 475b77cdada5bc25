import { html, type TemplateResult } from 'lit';
import { writeCalendar } from '../model/calendar.ts';
import type { Entry } from '../model/programme.ts';
import { reminderMinutes } from '../reminders.ts';
import { settings } from '../settings.ts';
import { guide } from '../state.ts';
import { icon } from './icons.ts';
import { titleOf } from './placing.ts';

function download(entries: Entry[], name: string): void {
  const calendar = writeCalendar(
    entries.map((entry) => ({ ...entry, title: titleOf(entry) })),
    {
      title: settings.title,
      url: new URL('.', location.href).href,
      nowMs: Date.now(),
      alarmMinutes: reminderMinutes(),
      describe: (entry) =>
        [entry.subtitle, guide.programme.names(entry).join(', '), entry.note]
          .filter(Boolean)
          .join('\n'),
    },
  );
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([calendar], { type: 'text/calendar;charset=utf-8' }));
  link.download = `${name.slice(0, 60).trim() || 'calendar'}.ics`;
  link.click();
  // Safari reads the blob only once the visitor has agreed to the download.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function calendarButton(label: string, entries: Entry[], name: string): TemplateResult {
  return html`<button class="button" @click=${() => download(entries, name)}>
    ${icon('calendar')} ${label}
  </button>`;
}
