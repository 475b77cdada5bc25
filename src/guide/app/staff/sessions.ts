import type { Bulletin, Bulletins } from '../../../browser/page/api/bulletins.ts';
import type { SessionChange } from '../../staff-posts.ts';
import type { Post } from '../model/posts.ts';
import { Programme, type Entry } from '../model/programme.ts';
import { guide } from '../state.ts';
import { changeOf, fieldsOf, type ChangeFault, type ChangeFields } from './change.ts';

/** This phone has one post for each session, so that one retraction undoes all. */
export const ownPostOn = (session: string): Post | undefined =>
  guide.posts.find(
    (post) => post.isOurs && post.topic === 'session-change' && post.content.session === session,
  );

export const publishChange = (bulletins: Bulletins, content: SessionChange): Promise<Bulletin> =>
  bulletins.publish({ topic: 'session-change', content, id: ownPostOn(content.session)?.id });

/** A session as it would stand with no post from this phone. */
export function withoutOwnPost(entry: Entry): Entry {
  const { schedule } = guide.programme;
  const own = ownPostOn(entry.id);
  const sessions = schedule.sessions.filter(({ id }) => id === entry.id);
  const changes = guide.posts.flatMap((post) =>
    post.topic === 'session-change' && post !== own ? post.content : [],
  );
  return new Programme({ ...schedule, sessions }, changes, guide.clock).byId.get(entry.id) ?? entry;
}

/** What was not touched is as the session stands now, with whatever colleagues have changed. */
export const fieldsWith = (entry: Entry, touched: Partial<ChangeFields> = {}): ChangeFields => ({
  ...fieldsOf(entry, guide.clock),
  ...touched,
});

export const changeWith = (
  entry: Entry,
  touched?: Partial<ChangeFields>,
): SessionChange | ChangeFault =>
  changeOf(fieldsWith(entry, touched), withoutOwnPost(entry), guide.clock, entry);
