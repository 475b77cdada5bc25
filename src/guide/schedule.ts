/** What a guide knows of its programme. Every string is plain text, unless its type says otherwise. */

/** An ISO 8601 instant in UTC, such as `2026-07-04T09:30:00Z`. */
export type Instant = string;

/** Markdown, HTML or plain text, as the organiser wrote it. It is never shown as it is. */
export type Prose = string;

/** HTML that has been through the sanitiser. */
export type SafeHtml = string;

export interface Session {
  /** Unique, and the same from one export to the next, since favourites hang on it. */
  id: string;
  title: string;
  start: Instant;
  end: Instant;
  room: string | null;
  /** The programme's day, as `2026-07-04`. The small hours belong to the evening before. */
  day: string;
  /** Ids of speakers. */
  speakers: string[];
  subtitle?: string;
  track?: string;
  /** Such as "Workshop". */
  kind?: string;
  language?: string;
  allDay?: true;
  cancelled?: true;
  /** A break, a meal or the like. */
  service?: true;
}

export interface Speaker {
  id: string;
  name: string;
  tagline?: string;
  /** Relative to the guide. */
  photo?: string;
}

export interface Track {
  name: string;
  /** As `#rrggbb`. */
  colour?: string;
}

/** `schedule.json`: all that the first screen needs. */
export interface Schedule {
  format: 1;
  title: string;
  /** An IANA name. */
  timeZone: string;
  /** By start. */
  sessions: Session[];
  speakers: Speaker[];
  /** In the organiser's order. Each holds a session. */
  rooms: string[];
  tracks: Track[];
}

export interface Link {
  title: string;
  /** `http:`, `https:` or `mailto:`, or relative to the guide for a file of its own. */
  url: string;
  /** Of a file that the guide holds. */
  bytes?: number;
}

export interface Detail<Text> {
  text?: Text;
  links?: Link[];
  attachments?: Link[];
}

/** By id. With `SafeHtml` it is `details.json`, which loads after the first screen. */
export interface Details<Text> {
  sessions: Record<string, Detail<Text>>;
  speakers: Record<string, Detail<Text>>;
}
