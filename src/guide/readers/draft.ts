import type { Link, Track } from '../schedule.ts';
import type { Moment } from './time/moment.ts';

export interface Person {
  id?: string;
  name: string;
  tagline?: string;
  biography?: string;
}

/** A session as its file gives it. An empty string is as good as none. */
export interface Entry {
  line: number;
  id?: string;
  title: string;
  start: Moment;
  end?: Moment;
  durationMs?: number;
  room?: string;
  people?: Person[];
  subtitle?: string;
  track?: string;
  kind?: string;
  language?: string;
  /** Such as an abstract and a description. */
  texts?: string[];
  links?: Link[];
  attachments?: Link[];
  allDay?: boolean;
  cancelled?: boolean;
  service?: boolean;
  /** Such as "Confirmed", "Draft" or "PRIVATE". */
  statuses?: string[];
}

/** What each format's reader gives. All that the formats have in common is done after it. */
export interface Draft {
  format: string;
  entries: Entry[];
  title?: string;
  /** From each field to the column that it was read from, as messages name it. */
  columns?: Record<string, string>;
  /** As the file spells it. */
  zoneName?: string;
  /** In the organiser's order. */
  rooms?: string[];
  tracks?: Track[];
  /** What relative links start from. */
  baseUrl?: string;
}
