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
  /** Each of these marks is taken off by `false`. */
  cancelled?: boolean;
  full?: boolean;
  delayed?: boolean;
  note?: string;
}

export const MARKS = ['cancelled', 'full', 'delayed'] as const;
