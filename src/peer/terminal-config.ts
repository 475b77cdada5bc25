import type { TerminalConfig } from '../core/terminal/boundary.ts';
import { randomToken } from '../content/bytes.ts';
import type { SiteConfig } from '../content/site-config.ts';

/** With three or more neighbours each, five hops reach some hundreds of phones. */
const HOP_LIMIT = 5;
/** Wi-Fi takes a few milliseconds; the rest allows for a phone that is busy or saving power. */
const HOP_MS = 100;
const SEARCH_TIMEOUT_MS = 8000;

/** Each call for random words is slow, and a seed with hundreds of links draws thousands a second. */
const drawn = { words: new Uint32Array(256), left: 0 };

/** Strangers must not be able to guess the id of a flood or a query. */
function unguessable(): number {
  if (drawn.left === 0) drawn.left = crypto.getRandomValues(drawn.words).length;
  const high = drawn.words[--drawn.left] as number;
  const low = drawn.words[--drawn.left] as number;
  return (high * 2 ** 21 + (low >>> 11)) / 2 ** 53;
}

/** What every terminal over WebRTC has. The id is new each time, so that it follows no visitor. */
export function baseTerminalConfig(
  settings: SiteConfig['settings'],
  id = randomToken(9),
): Omit<TerminalConfig, 'scheme' | 'budgetBytes'> {
  const hopLimit = Number(settings.hopLimit ?? HOP_LIMIT);
  return { id, random: unguessable, hopLimit, hopMs: HOP_MS, timeoutMs: SEARCH_TIMEOUT_MS };
}
