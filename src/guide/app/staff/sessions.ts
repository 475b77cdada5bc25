import { Programme, type Entry, type Placing } from '../model/programme.ts';
import { guide } from '../state.ts';
import { t } from '../words.ts';
import { fieldsOf } from './change.ts';
import { setDraft } from './draft.ts';

export const titleOf = (session: Entry): string => session.title || t('session.untitled');

/** Such as "Sat 4 Jul, 11:30", by the venue's calendar and clocks. */
export function moment(ms: number): string {
  const { clock } = guide;
  return `${clock.day(clock.wall(ms).slice(0, 10), 'short')}, ${clock.time(ms)}`;
}

export const span = ({ startMs, endMs }: Placing): string =>
  `${moment(startMs)} – ${guide.clock.time(endMs)}`;

/** A session as it would stand with no post of that id. */
export function sessionWithout(session: string, postId: string | undefined): Entry | undefined {
  const { schedule } = guide.programme;
  const sessions = schedule.sessions.filter(({ id }) => id === session);
  const changes = guide.posts.flatMap((post) =>
    post.topic === 'session-change' && post.id !== postId ? post.content : [],
  );
  return new Programme({ ...schedule, sessions }, changes, guide.clock).byId.get(session);
}

/** Starts a change. This phone has one post for each session, so that one retraction undoes all. */
export function draftChange(session: Entry): void {
  const earlier = guide.posts.find(
    (post) => post.isOurs && post.topic === 'session-change' && post.content.session === session.id,
  );
  const change = { ...fieldsOf(session, guide.clock), session: session.id, id: earlier?.id };
  setDraft({ topic: 'session-change', change });
}
