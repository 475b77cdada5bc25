import { Option, type Command } from 'commander';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import encodeQR from 'qr';

let isJson = false;

export const isLoggingJson = (): boolean => isJson;

export const logAs = (format: string | undefined): void => void (isJson = format === 'json');

export const addLogFlag = (command: Command): Command =>
  command.addOption(
    new Option('--log <format>', 'of standard error').choices(['text', 'json']).default('text'),
  );

function log(level: 'info' | 'warn' | 'error', message: string, fields: object = {}): void {
  if (isJson)
    return console.error(
      JSON.stringify({ time: new Date().toISOString(), level, message, ...fields }),
    );
  if (process.stderr.isTTY) process.stderr.write('\x1b[K');
  // A file's name may hold line breaks or a terminal's escapes.
  console.error(
    `hopcache: ${level === 'warn' ? 'warning: ' : ''}${message.replace(/\p{Cc}+/gu, ' ')}`,
  );
}

/** One line on standard error. `fields` go into a JSON log only. */
export const say = (message: string, fields?: object): void => log('info', message, fields);
export const warn = (message: string): void => log('warn', message);
export const sayFailure = (message: string): void => log('error', message);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const sizeOf = (bytes: number): string =>
  bytes < 1e6
    ? `${Math.ceil(bytes / 1e3)} kB`
    : `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;

/** Half blocks fit it in 80 columns. They draw the light parts, so it is white on black in any theme. */
export const qrPicture = (text: string): string =>
  encodeQR(text, 'ascii', { ecc: 'low' }).trimEnd().replace(/^.+$/gm, '\x1b[97;40m$&\x1b[0m');

export const examples = (...calls: string[]): string =>
  `\nExamples:\n${calls.map((call) => `  hopcache ${call}`).join('\n')}`;

/** Work that a signal ended, and that has cleared up after itself. */
export class Interrupted extends Error {
  /** As a shell gives it. */
  readonly status: number;

  constructor(signal: NodeJS.Signals) {
    super('Stopped.');
    this.status = 128 + constants.signals[signal];
  }
}

/** The answer is no, and has been printed. */
export class NotReady extends Error {}

/** Calls `stop` on the first signal. A second one ends the process. The result stops listening. */
export function onStopSignal(stop: (signal: NodeJS.Signals) => void): () => void {
  const forget = (): void => void process.off('SIGINT', once).off('SIGTERM', once);
  function once(signal: NodeJS.Signals): void {
    forget();
    stop(signal);
  }
  process.on('SIGINT', once).on('SIGTERM', once);
  return forget;
}

/** Prints a server's URL, and stops it gracefully on a signal. SIGHUP only reloads it. */
export async function runUntilStopped(
  server: {
    url: string;
    reload?(): Promise<void>;
    shutdown?(): Promise<void>;
    close(): Promise<void>;
  },
  onReady?: (stopping: AbortSignal) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  const hadTerminal = isatty(2);
  // The same signal tells that the terminal has been closed.
  const onHangUp = (): void =>
    void (hadTerminal && !isatty(2) ? process.emit('SIGTERM') : server.reload?.());
  process.on('SIGHUP', onHangUp);
  await new Promise((resolve) => {
    onStopSignal(resolve);
    if (isJson) say('Ready.', { url: server.url });
    console.log(server.url);
    void onReady?.(stop.signal);
  });
  stop.abort();
  process.off('SIGHUP', onHangUp);
  if (isJson) say('Stopping.');
  await (server.shutdown ?? server.close)();
}
