import type { Bulletin } from '../../api/bulletins.ts';

export type Announcement = Bulletin & { text: string };

/** Those whose content is `{ text }`, as the desks write it. The newest come first. */
export function announcementsOf(bulletins: Bulletin[]): Announcement[] {
  return bulletins.flatMap((bulletin) => {
    const { text } = Object(bulletin.content) as { text?: unknown };
    return bulletin.topic === 'announcement' && typeof text === 'string' && text.trim()
      ? { ...bulletin, text }
      : [];
  });
}
