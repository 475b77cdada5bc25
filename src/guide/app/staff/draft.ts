import type { Topic } from '../../../browser/page/api/bulletins.ts';
import { keep, recall } from '../memory.ts';
import { guide } from '../state.ts';
import type { ChangeFields } from './change.ts';

/** What has been typed and not published. Each edit stands apart, so that none overwrites another. */
export interface Draft {
  topic: Topic;
  text: string;
  /** By the id of the announcement, and the id of the one in the form. */
  edits: Record<string, string | undefined>;
  editing?: string;
  /** By session, only the fields that were touched, and the session in the form. */
  changes: Record<string, Partial<ChangeFields> | undefined>;
  changing?: string;
}

/** Format 1 was in the tab's own storage, with one edit and one change. */
function recallFirstFormat(): Partial<Draft> {
  try {
    const key = `hopcache-guide:${new URL('.', location.href).pathname}:draft-1`;
    const { edit, change, ...rest } = JSON.parse(sessionStorage.getItem(key) ?? '{}') as {
      edit?: { id: string; text: string };
      change?: ChangeFields & { session: string };
    };
    return {
      ...rest,
      ...(edit && { edits: { [edit.id]: edit.text }, editing: edit.id }),
      ...(change && { changes: { [change.session]: change }, changing: change.session }),
    };
  } catch {
    return {};
  }
}

const recalled = (): Draft => ({
  ...{
    topic: 'announcement',
    text: '',
    edits: {},
    changes: {},
    editing: undefined,
    changing: undefined,
  },
  ...(Object(recall('draft-2') ?? recallFirstFormat()) as Partial<Draft>),
});

/** It outlives the tab. With storage blocked, it lasts as long as the page. */
export const draft: Readonly<Draft> = recalled();
addEventListener('storage', () => Object.assign(draft, recalled()));

export function setDraft(changes: Partial<Draft>): void {
  keep('draft-2', Object.assign(draft, changes));
  guide.changed();
}

/** Closes an edit, which has gone out or is not wanted. */
export function dropEdit(id: string): void {
  setDraft({
    edits: { ...draft.edits, [id]: undefined },
    ...(draft.editing === id && { editing: undefined }),
  });
}

export function dropChange(session: string): void {
  setDraft({
    changes: { ...draft.changes, [session]: undefined },
    ...(draft.changing === session && { changing: undefined }),
  });
}
