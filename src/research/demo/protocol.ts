import * as v from 'valibot';
import { FIELD, RANGE } from './layout.ts';

/** What the demo's server, its stage and the agent in each phone say to each other. */

const text = v.pipe(v.string(), v.maxLength(4096));
const within = (min: number, max: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.minValue(min), v.maxValue(max));

export const MAX_ANNOUNCEMENT_CHARS = 200;

/** From the stage. */
export const command = v.variant('type', [
  v.object({
    type: v.literal('move'),
    name: text,
    x: within(0, FIELD.width),
    y: within(0, FIELD.height),
  }),
  v.object({ type: v.literal('range'), range: within(RANGE.min, RANGE.max) }),
  v.object({ type: v.literal('add') }),
  v.object({ type: v.literal('remove'), name: text }),
  v.object({ type: v.literal('lock'), name: text, isLocked: v.boolean() }),
  v.object({ type: v.literal('uplink'), up: v.boolean() }),
  v.object({ type: v.literal('open'), name: text, key: text }),
  v.object({ type: v.literal('expire'), key: text }),
  v.object({
    type: v.literal('announce'),
    name: text,
    text: v.pipe(text, v.maxLength(MAX_ANNOUNCEMENT_CHARS)),
  }),
  v.object({ type: v.literal('restart'), scheme: text }),
]);
export type Command = v.InferOutput<typeof command>;

const snapshot = v.object({
  /** The terminal's, and its neighbours'. */
  id: text,
  neighbours: v.pipe(v.array(text), v.maxLength(64)),
  /** Whether it holds the whole of the guide's app, and so can do without the origin. */
  hasApp: v.boolean(),
  talks: v.pipe(v.array(v.object({ key: text, leftMs: v.number() })), v.maxLength(1000)),
  otherDocuments: within(0, 1e6),
});
export type Snapshot = v.InferOutput<typeof snapshot>;

const answer = v.object({
  key: text,
  detail: v.picklist(['local', 'peer', 'origin', 'relay', 'stale', 'failed']),
  hops: within(0, 255),
  ms: within(0, 1e7),
});
export type Answer = v.InferOutput<typeof answer>;

/** `fetched` is a reply that its sender got from the origin. */
const hopKind = v.picklist(['request', 'reply', 'fetched', 'bulletin']);

/** From an agent. Guests are strangers, so all of it is checked. */
export const report = v.variant('type', [
  v.object({ type: v.literal('snapshot'), snapshot }),
  v.object({ type: v.literal('answer'), answer }),
  // `from` is a terminal's id.
  v.object({ type: v.literal('heard'), from: text, kind: hopKind, key: text }),
  // An ICE ufrag names one end of one connection.
  v.object({ type: v.picklist(['owns', 'reaches']), id: v.number(), ufrag: text }),
  v.object({
    type: v.literal('result'),
    id: v.number(),
    value: v.optional(text),
    error: v.optional(text),
  }),
]);
export type Report = v.InferOutput<typeof report>;

/** What an agent can be asked to do. Each takes one string, and may give one. */
export type Task =
  | 'open'
  | 'expire'
  | 'invite'
  | 'join'
  | 'accept'
  | 'staffKey'
  | 'enrol'
  | 'announce'
  | 'checkUplink';

export type ToAgent =
  /** A phone that last saw another `run` empties itself, and starts again. */
  | { type: 'welcome'; name: string; run: string; isGuest: boolean }
  | { type: 'task'; id: number; task: Task; given: string }
  | { type: 'verdict'; id: number; isYes: boolean }
  | { type: 'lock'; isLocked: boolean }
  | { type: 'cut'; ufrags: string[] };

/**
 * While `waking`, the demo leaves a phone to link by itself. If it does, it is `relinked`, and
 * otherwise it is `awake`, and is paired like any other.
 */
export type LockState = 'locked' | 'waking' | 'relinked' | 'awake';

export interface PhoneState {
  name: string;
  x: number;
  y: number;
  /** Of its frame. A guest has none. */
  port: number | undefined;
  isReady: boolean;
  /** Absent until it is first locked. */
  lock: LockState | undefined;
  neighbours: string[];
  /** `expiresAt` is on the clock of `State.now`. */
  talks: { key: string; expiresAt: number }[];
  otherDocuments: number;
  last: Answer | undefined;
}

export interface Counts {
  local: number;
  peer: number;
  origin: number;
  failed: number;
  /** The sum over the peer hits. */
  hops: number;
}

export interface State {
  run: string;
  now: number;
  scheme: string;
  uplink: boolean;
  range: number;
  phones: PhoneState[];
  counts: Counts;
  canAdd: boolean;
}

export interface Talk {
  key: string;
  title: string;
}

/** One message's way over one link, between phones' names. */
export interface Hop {
  from: string;
  to: string;
  kind: v.InferOutput<typeof hopKind>;
  key: string;
}

export type ToStage =
  | { type: 'hello'; talks: Talk[]; schemes: string[]; guestUrl: string | undefined }
  | { type: 'state'; state: State }
  | { type: 'hop'; hop: Hop }
  | { type: 'answer'; name: string; answer: Answer }
  | { type: 'problem'; message: string };

export function read<T>(schema: v.GenericSchema<unknown, T>, data: unknown): T | undefined {
  try {
    return v.parse(schema, JSON.parse(String(data)));
  } catch {
    return undefined;
  }
}
