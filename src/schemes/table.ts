import type { Scheme } from '../core/terminal/scheme.ts';
import adaptive from './adaptive/index.ts';
import cacheData from './cache-data/index.ts';
import cachePath from './cache-path/index.ts';
import clir from './clir/index.ts';
import clusterPrefetch from './cluster-prefetch/index.ts';
import coop from './coop/index.ts';
import type { SchemeDefinition } from './define.ts';
import dpip from './dpip/index.ts';
import { EVICTION_SETTINGS, type EvictionName } from './eviction/table.ts';
import hybridCache from './hybrid-cache/index.ts';
import local from './local/index.ts';
import mobeye from './mobeye/index.ts';
import none from './none/index.ts';
import { checkSettings, SCHEME_RULES, SettingError, TERMINAL_RULES } from './settings.ts';
import simpleSearch from './simple-search/index.ts';
import zoneShare from './zone-share/index.ts';

/** Each name is also the scheme's folder, which is how a page loads only the one that it uses. */
export const SCHEMES: Record<string, SchemeDefinition> = {
  none,
  local,
  'simple-search': simpleSearch,
  clir,
  'cluster-prefetch': clusterPrefetch,
  'zone-share': zoneShare,
  mobeye,
  coop,
  dpip,
  'cache-data': cacheData,
  'cache-path': cachePath,
  'hybrid-cache': hybridCache,
  adaptive,
};

export const SCHEME_NAMES: readonly string[] = Object.keys(SCHEMES);

export function findScheme(name: string): SchemeDefinition {
  const definition = Object.hasOwn(SCHEMES, name) ? SCHEMES[name] : undefined;
  if (definition) return definition;
  throw new SettingError(
    `There is no scheme "${name}". The schemes are ${SCHEME_NAMES.join(', ')}.`,
  );
}

/** Throws a `SettingError` for an unknown scheme, a setting that it lacks, or a bad value. */
export function configureScheme(name: string, settings: Record<string, unknown> = {}): Scheme {
  const definition = findScheme(name);
  const ofEviction = EVICTION_SETTINGS[settings.eviction as EvictionName];
  const own = Object.entries(SCHEME_RULES).filter(
    ([setting]) => setting in definition.defaults || setting === ofEviction,
  );
  checkSettings(settings, { ...TERMINAL_RULES, ...Object.fromEntries(own) }, name);
  return definition.configure(settings);
}
