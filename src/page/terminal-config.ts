/// <reference types="vite/types/importMeta.d.ts" />
import type { TerminalConfig } from '../core/boundary.ts';
import type { SiteConfig } from '../mesh/site-config.ts';
import type { SchemeDefinition } from '../schemes/define.ts';
import { randomToken } from '../trust/bytes.ts';

/** With three or more neighbours each, five hops reach some hundreds of phones. */
const HOP_LIMIT = 5;
/** Wi-Fi takes a few milliseconds; the rest allows for a phone that is busy or saving power. */
const HOP_MS = 100;
const SEARCH_TIMEOUT_MS = 8000;

/** Each becomes a chunk of its own, so a site ships only the one that it uses. */
const schemes = import.meta.glob<SchemeDefinition>('../schemes/*/index.ts', { import: 'default' });

/** Strangers must not be able to guess the id of a flood or a query. */
function unguessable(): number {
  const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
  return (high * 2 ** 21 + (low >>> 11)) / 2 ** 53;
}

/** The id is new each time, so that it cannot be used to follow a visitor. */
export async function terminalConfig(
  { scheme, settings }: SiteConfig,
  budgetBytes: number,
  id = randomToken(9),
): Promise<TerminalConfig> {
  const load = schemes[`../schemes/${scheme}/index.ts`];
  if (!load) throw new Error(`This page's script has no scheme "${scheme}". Reload the page.`);
  return {
    id,
    scheme: (await load()).configure(settings),
    random: unguessable,
    budgetBytes,
    hopLimit: Number(settings.hopLimit ?? HOP_LIMIT),
    hopMs: HOP_MS,
    timeoutMs: SEARCH_TIMEOUT_MS,
  };
}
