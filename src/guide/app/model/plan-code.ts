import type { Entry } from './programme.ts';

const MARK_CHARS = 6;
export const MAX_SHARED = 500;

/** A session's id in few characters, so that a whole plan fits a QR code. It is 32-bit FNV-1a. */
function markOf({ id }: Pick<Entry, 'id'>): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36).padStart(MARK_CHARS, '0').slice(-MARK_CHARS);
}

/** The format's number, a mark for each session, and a last letter that shows that it is whole. */
export const codeOf = (entries: Entry[]): string =>
  `1${entries.slice(0, MAX_SHARED).map(markOf).join('')}-z`;

/** The sessions that a code names, and how many others. `undefined` if it is no whole code. */
export function readCode(
  code: string,
  sessions: Entry[],
): { entries: Entry[]; unknown: number } | undefined {
  const body = /^1((?:[a-z\d]{6})+)-z$/.exec(code.slice(0, MAX_SHARED * MARK_CHARS + 3))?.[1];
  if (!body) return undefined;
  const marks = new Set(body.match(/.{6}/g));
  const entries = sessions.filter((entry) => marks.has(markOf(entry)));
  return { entries, unknown: Math.max(0, marks.size - entries.length) };
}

/** The code in a link, whatever is pasted around it. */
export const codeIn = (text: string): string | undefined =>
  /#\/plan\/(1[a-z\d]+-z)/.exec(text)?.[1];
