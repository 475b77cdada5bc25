import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SettingError } from '../../schemes/settings.ts';
import { textOf } from '../publish/encoding.ts';
import { causeOf } from '../failure.ts';
import type { SiteOptions } from './site-options.ts';
import { checkSiteOptions, SITE_OPTION_NAMES } from './site-rules.ts';

export const CONFIG_NAME = 'hopcache.config.json';

function parse(bytes: Buffer, path: string): unknown {
  const text = textOf(bytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    const line = position && `, at line ${text.slice(0, Number(position)).split('\n').length}`;
    const cause = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    throw new SettingError(`${path} is not valid JSON${line ?? ''}: ${cause}.`);
  }
}

/** Reads a config file. Throws a `SettingError` that names the file and the key. */
export function readConfig(path: string): SiteOptions {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new SettingError(`Cannot read the config file ${path}: ${causeOf(error)}.`);
  }
  const config = parse(bytes, path);
  if (typeof config !== 'object' || config === null || Array.isArray(config)) {
    throw new SettingError(`${path} must hold one object, such as { "ttlSeconds": 60 }.`);
  }
  const stray = Object.keys(config).find((key) => !SITE_OPTION_NAMES.includes(key));
  try {
    if (stray !== undefined) {
      throw new SettingError(
        `There is no key "${stray}". The keys are ${SITE_OPTION_NAMES.join(', ')}.`,
      );
    }
    checkSiteOptions(config);
  } catch (error) {
    throw error instanceof SettingError ? new SettingError(`${path}: ${error.message}`) : error;
  }
  return config;
}

export function configIn(folder: string): SiteOptions {
  const path = join(folder, CONFIG_NAME);
  return existsSync(path) ? readConfig(path) : {};
}

/** What is given takes the place of the file's, key by key. Settings and budgets are merged. */
export function overConfig<Given extends SiteOptions>(config: SiteOptions, given: Given): Given {
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  return {
    ...config,
    ...(Object.fromEntries(set) as Given),
    settings: { ...config.settings, ...given.settings },
    budgets: { ...config.budgets, ...given.budgets },
  };
}
