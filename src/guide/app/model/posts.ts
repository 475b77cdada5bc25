import type { Bulletin } from '../../../browser/page/api/bulletins.ts';
import { MARKS, type Announcement, type SessionChange } from '../../staff-posts.ts';

/** A bulletin whose content has been checked. */
export type Post = Omit<Bulletin, 'topic' | 'content'> & { at: number } & (
    | { topic: 'announcement'; content: Announcement }
    | { topic: 'session-change'; content: SessionChange }
  );

const isText = (value: unknown): value is string =>
  typeof value === 'string' && value.trim() !== '';

const isInstant = (value: unknown): value is string =>
  typeof value === 'string' &&
  /^2\d{3}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(value) &&
  !Number.isNaN(Date.parse(value));

function readChange(fields: Record<string, unknown>): SessionChange | undefined {
  const { session, room, start, end, note } = fields;
  if (!isText(session)) return undefined;
  // Half of a change could send people to the right room at the wrong time.
  if ([start, end].some((time) => time !== undefined && !isInstant(time))) return undefined;
  if ([room, note].some((text) => text !== undefined && typeof text !== 'string')) return undefined;
  if (isInstant(start) && isInstant(end) && Date.parse(end) < Date.parse(start)) return undefined;
  const change: SessionChange = { session };
  if (isText(room)) change.room = room.trim();
  if (isInstant(start)) change.start = start;
  if (isInstant(end)) change.end = end;
  for (const mark of MARKS) if (typeof fields[mark] === 'boolean') change[mark] = fields[mark];
  if (isText(note)) change.note = note;
  return Object.keys(change).length > 1 ? change : undefined;
}

/** Those that make sense, the last written or edited first. */
export function readPosts(bulletins: Bulletin[]): Post[] {
  return bulletins
    .flatMap((bulletin): Post[] => {
      const { topic, editedAt, postedAt } = bulletin;
      const fields = Object(bulletin.content) as Record<string, unknown>;
      const post = { ...bulletin, at: editedAt ?? postedAt };
      if (topic === 'announcement' && isText(fields.text)) {
        return [{ ...post, topic, content: { text: fields.text } }];
      }
      const content = topic === 'session-change' && readChange(fields);
      return content ? [{ ...post, topic: 'session-change', content }] : [];
    })
    .sort((a, b) => b.at - a.at);
}
