import { MAX_HOPS } from '../core/terminal/wire.ts';
import { LINK_PARTS, RADIO_PARTS } from './adaptive/defaults.ts';
import type { Settings } from './define.ts';
import { EVICTIONS } from './eviction/table.ts';

/** A wrong name or value. Its message is one line, ready to show. */
export class SettingError extends Error {
  override name = 'SettingError';
}

export interface Rule {
  about: string;
  /** What a valid value is, to finish the sentence "It must be …". */
  expects: string;
  accepts(value: unknown): boolean;
}

const range = (min: number, max: number): string =>
  max === Infinity ? `, ${min} or more` : ` from ${min} to ${max}`;

export const number = (about: string, min = 0, max = Infinity): Rule => ({
  about,
  expects: `a number${range(min, max)}`,
  accepts: (value) => typeof value === 'number' && value >= min && value <= max,
});

export const integer = (about: string, min = 0, max = Infinity): Rule => ({
  about,
  expects: `a whole number${range(min, max)}`,
  accepts: (value) => Number.isInteger(value) && number(about, min, max).accepts(value),
});

export const flag = (about: string): Rule => ({
  about,
  expects: 'true or false',
  accepts: (value) => typeof value === 'boolean',
});

export const choice = (about: string, names: readonly string[]): Rule => ({
  about,
  expects: `one of ${names.join(', ')}`,
  accepts: (value) => names.includes(value as string),
});

/** Settings of the terminal itself, valid under every scheme. */
export const TERMINAL_RULES: Record<string, Rule> = {
  hopLimit: integer('the furthest that a packet goes from its source', 1, MAX_HOPS),
  storeBytes: integer('the most that a browser stores, if less than its share of the quota'),
};

/** Every setting that some scheme or eviction policy reads. */
export const SCHEME_RULES: Record<string, Rule> = {
  eviction: choice('which document leaves a full cache', Object.keys(EVICTIONS)),
  gamma: integer('Γ: keep a document only if it came from at least this many hops away'),
  directHops: integer(
    'a gateway with a live route of at most this many hops is asked with no flood',
  ),
  lrfuDecay: number('δ: how fast a use loses weight under lrfu, a second', 0, 1),
  prefetch: flag('whether hosts and caching agents fetch popular documents unasked'),
  prefetchThreshold: number('the prefetching index that makes a document popular; 0 is off', 0, 1),
  agents: integer('caching agents in a cluster', 0, 64),
  helloInterval: number('seconds between hellos', 0.1),
  ttlFactor: number("λ: a dynamic document's TTL, as a share of the time since it changed"),
  ttlMax: number('ρ: the longest TTL of a dynamic document, in seconds'),
  interception: flag('whether a forwarder answers a request from its own cache'),
  pathAcks: flag(
    "whether an answer to a flood goes back along the flood's path, and needs no route",
  ),
  spares: flag('whether other holders are remembered, in case the first does not deliver'),
  fallBack: flag('whether a search goes on when the terminal that it asked is silent, or says no'),
  gatewayBound: flag('whether a search leaves out holders that are further away than the gateway'),
  crossLayer: flag('whether a request rides in route discovery, so that any holder can answer'),
  hints: integer('documents whose holders a terminal remembers; 0 is no redirection', 0, 100_000),
  residenceTime: flag('whether a hint lapses after the mean time that a document stays cached'),
  redirectionErrors: flag('whether a terminal that lacks a document tells the one that redirected'),
  middleHops: integer('the shortest route whose middle terminal keeps a copy; 0 is none'),
  floodHops: integer('the furthest that a flood goes before the gateway is asked', 1, MAX_HOPS),
  floodWait: number('seconds to wait for an answer to a flood; at most half the timeout'),
  pullWait: number('seconds to wait for a neighbour to answer a data pull'),
  askers: integer('neighbours that must have asked before a forwarder keeps a document', 0, 64),
  savedHops: integer('a forwarder remembers a path only if it saves more hops than this'),
  pathTtl: number('a forwarder remembers a path only if more seconds of TTL than this are left'),
  smallBytes: integer('a forwarder keeps every passing document smaller than this'),
  prefetchBytes: integer('the most that a terminal fetches unasked in an hour; 0 is none'),
  without: choice('a part to switch off, to measure what it earns', [
    ...new Set(['nothing', ...LINK_PARTS, ...RADIO_PARTS]),
  ]),
  sxoWindow: integer("K: the uses that give a document's access rate under sxo", 1, 64),
};

export function checkSettings(
  settings: Record<string, unknown>,
  rules: Record<string, Rule>,
  owner: string,
): asserts settings is Settings {
  for (const [name, value] of Object.entries(settings)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const valid = Object.keys(rules).sort().join(', ');
      throw new SettingError(`${owner} has no setting "${name}". Its settings are ${valid}.`);
    }
    if (!rule.accepts(value)) {
      const shown = typeof value === 'number' ? value : JSON.stringify(value);
      throw new SettingError(`${name} cannot be ${shown}. It must be ${rule.expects}.`);
    }
  }
}
