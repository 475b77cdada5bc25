import { InvalidArgumentError } from 'commander';
import type { ServeOptions } from '../server/config/options.ts';

type Settings = NonNullable<ServeOptions['settings']>;

export const wholeNumber =
  ([least, most]: readonly [number, number]) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

/** An unset shell variable must not pass for a choice. */
export function nonEmpty(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It cannot be empty.');
  return text;
}

export function settingValue(text: string): Settings[string] {
  if (text === 'true' || text === 'false') return text === 'true';
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);
  return isNumber && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Adds one `key=value` to those before it. */
export function addSetting(text: string, settings: Settings = {}): Settings {
  const [, key, value] = /^\s*([^=\s]+)\s*=\s*(\S.*?)\s*$/.exec(text) ?? [];
  if (!key || !value) throw new InvalidArgumentError('Write it as key=value, such as gamma=2.');
  return { ...settings, [key]: settingValue(value) };
}

export const repeated = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  nonEmpty(text),
];
