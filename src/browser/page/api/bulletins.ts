/** All that a delegation can allow. */
export type Topic = 'announcement' | 'session-change';

/** A short message from a staff phone, in its latest edit. */
export interface Bulletin {
  id: string;
  topic: Topic;
  /** JSON, as staff wrote it. Check its shape, and show it as text. */
  content: unknown;
  /** The name in the author's delegation. */
  author: string;
  /** In milliseconds, by the author's clock. */
  postedAt: number;
  editedAt: number | null;
  /** Whether this browser may edit and retract it. */
  isOurs: boolean;
  /** False while it has left this browser for neither a neighbour nor the origin. */
  isSent: boolean;
}

export interface StaffRole {
  /** This browser's staff key: the public half, for the organiser. */
  key: string;
  state: 'none' | 'active' | 'expired' | 'revoked';
  delegation: { name: string; topics: Topic[]; until: number } | null;
}

/** The part of `window.hopcache` by which staff publish with no server. It fires `bulletins`. */
export interface Bulletins {
  /** Those in force, the newest first. */
  bulletins(): Promise<Bulletin[]>;
  /** Makes this browser's staff key on first use. Its private half cannot be exported. */
  staff(): Promise<StaffRole>;
  /** Takes the code that `hopcache staff add` prints, for a phone that the catalogue cannot reach. */
  enrol(code: string): Promise<StaffRole>;
  /** With the `id` of one of ours, replaces it. */
  publish(bulletin: { topic: Topic; content: unknown; id?: string }): Promise<Bulletin>;
  retract(id: string): Promise<void>;
  /** The ids of those that others still show, since their retraction has not left this browser. */
  unsentRetractions(): Promise<string[]>;
}
