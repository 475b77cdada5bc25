import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { schemeOf } from '../schemes/default-scheme.ts';

/** The options of `hopcache serve`. */
export interface ServeOptions {
  /** In seconds. */
  ttl?: number;
  scheme?: string;
  /** As `--set key=value`. */
  settings?: Record<string, string | number | boolean>;
  /** As `--essential`. */
  essential?: string[];
  /**
   * Lets `adaptive` fetch while visitors are idle, as it does outside tests. It is off by default, as it
   * would change, at random times, where a document comes from. `essential` turns it on.
   */
  prefetch?: boolean;
  originDelayMs?: number;
  originTimeoutMs?: number;
  /** False is `--no-frame`. */
  frame?: boolean;
}

/** The `hopcache` command that is under test. */
export function cliPath(): string {
  const built = new URL('../../dist/node/cli.js', import.meta.url);
  return process.env.HOPCACHE_CLI ?? fileURLToPath(built);
}

function settingsOf(options: ServeOptions): NonNullable<ServeOptions['settings']> {
  const { settings = {}, prefetch = options.essential !== undefined } = options;
  return prefetch || schemeOf(options) !== 'adaptive'
    ? settings
    : { prefetchBytes: 0, ...settings };
}

export function serveArguments(folder: string, keyFile: string, options: ServeOptions): string[] {
  const flags = Object.entries({
    '--key': keyFile,
    '--ttl': options.ttl,
    '--scheme': options.scheme,
    '--origin-delay': options.originDelayMs,
    '--origin-timeout': options.originTimeoutMs,
  }).flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)]));
  const settings = Object.entries(settingsOf(options)).flatMap(([key, value]) => [
    '--set',
    `${key}=${value}`,
  ]);
  for (const pattern of options.essential ?? []) flags.push('--essential', pattern);
  if (options.frame === false) flags.push('--no-frame');
  return ['serve', folder, ...flags, ...settings];
}

/** The real command, as a child process on a port of the system's choice. */
export class Server {
  readonly url: URL;
  readonly #child: ChildProcess;

  private constructor(child: ChildProcess, url: URL) {
    this.#child = child;
    this.url = url;
  }

  static async start(args: string[], cwd: string): Promise<Server> {
    const child = spawn(process.execPath, [cliPath(), ...args, '--port', '0'], { cwd });
    const killOnExit = (): void => void child.kill('SIGKILL');
    process.once('exit', killOnExit);
    child.once('exit', () => process.off('exit', killOnExit));

    let said = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (said += text));
    const line = await new Promise<string>((resolve, reject) => {
      createInterface(child.stdout).once('line', resolve);
      child.once('error', reject);
      child.once('close', (status) => {
        reject(new Error(`hopcache ${args[0]} ended with status ${status}: ${said.trim()}`));
      });
    });
    return new Server(child, new URL(line));
  }

  async kill(): Promise<void> {
    if (this.#child.kill('SIGKILL')) await once(this.#child, 'exit');
  }
}
