import { InvalidArgumentError, type Command } from 'commander';
import { RANGES, type ServeOptions } from '../gateway/options.ts';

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

export interface ListenFlags {
  port: number;
  host?: string;
  tlsCert?: string;
  tlsKey?: string;
}

export function addListenFlags(command: Command, defaultPort: number): Command {
  return command
    .option('--port <number>', 'port, or 0 for any free one', wholeNumber(RANGES.port), defaultPort)
    .option('--host <address>', 'address, or 0.0.0.0 for all (default: loopback)', nonEmpty)
    .option('--tls-cert <file>', 'PEM certificate chain, for HTTPS', nonEmpty)
    .option('--tls-key <file>', 'PEM private key of that certificate', nonEmpty);
}

export function listenOptions(command: Command): Pick<ServeOptions, 'port' | 'host' | 'tls'> {
  const { port, host, tlsCert, tlsKey } = command.opts<ListenFlags>();
  if (tlsCert && tlsKey) return { port, host, tls: { certPath: tlsCert, keyPath: tlsKey } };
  if (tlsCert || tlsKey) command.error('--tls-cert and --tls-key go together. Give both.');
  return { port, host };
}
