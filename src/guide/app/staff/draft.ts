import type { Topic } from '../../../browser/page/api/bulletins.ts';
import { guide } from '../state.ts';
import type { ChangeFields } from './change.ts';

/** What has been typed and not published. An edit stands apart, so that it overwrites no new text. */
export interface Draft {
  topic: Topic;
  text: string;
  edit?: { id: string; text: string };
  /** With the `id` of our earlier post about that session, if this replaces one. */
  change?: ChangeFields & { session: string; id?: string };
}

const KEY = `hopcache-guide:${new URL('.', location.href).pathname}:draft-1`;

function recall(): Partial<Draft> {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Partial<Draft>;
  } catch {
    return {};
  }
}

/** It outlives a look at another screen, and a reload. */
export const draft: Readonly<Draft> = { topic: 'announcement', text: '', ...recall() };

export function setDraft(changes: Partial<Draft>): void {
  Object.assign(draft, changes);
  try {
    sessionStorage.setItem(KEY, JSON.stringify(draft));
  } catch {
    // With storage blocked, it lasts as long as the page.
  }
  guide.changed();
}
