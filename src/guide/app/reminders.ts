import { keep, recall } from './memory.ts';
import type { Entry } from './model/programme.ts';
import { guide } from './state.ts';

/** In minutes before a saved session. 0 is none. */
export const LEADS = [0, 5, 10, 15, 30];
const USUAL = 10;

const kept = recall('reminder');
let lead = LEADS.find((each) => each === kept) ?? USUAL;

const keptDismissed = recall('reminded');
const dismissed = new Set<unknown>(Array.isArray(keptDismissed) ? keptDismissed : []);
/** A session that moves is due again. */
const occasionOf = ({ id, startMs }: Entry): string => `${id}@${startMs}`;

export const reminderMinutes = (): number => lead;

export function setReminderMinutes(minutes: number): void {
  keep('reminder', (lead = minutes));
  guide.changed();
}

export const dueReminder = (): Entry | undefined =>
  guide.plan.dueAt(Date.now(), lead * 60_000).find((entry) => !dismissed.has(occasionOf(entry)));

export function dismissReminder(entry: Entry): void {
  keep('reminded', [...dismissed.add(occasionOf(entry))].slice(-100));
  guide.changed();
}
