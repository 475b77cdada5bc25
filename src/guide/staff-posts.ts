import type { Instant } from './schedule.ts';

/** The content of a bulletin whose topic is `announcement`. */
export interface Announcement {
  text: string;
}

/** The content of a bulletin whose topic is `session-change`. What is absent stays as scheduled. */
export interface SessionChange {
  session: string;
  room?: string;
  start?: Instant;
  end?: Instant;
  cancelled?: true;
  note?: string;
}
