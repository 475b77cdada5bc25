import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { packageRoot } from '../server/files/package-root.ts';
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
  /** False is `--no-frame`, and `always` is `--always-frame`. */
  frame?: boolean | 'always';
  /** More flags, such as `['--exclude', '/drafts/*']`. */
  args?: string[];
}

/** The `hopcache` command that is under test. */
export function cliPath(): string {
  return process.env.HOPCACHE_CLI ?? join(packageRoot(), 'dist/node/cli.js');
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
  if (options.frame === 'always') flags.push('--always-frame');
  return ['serve', folder, ...flags, ...settings, ...(options.args ?? [])];
}

/** The real command, as a child process on a port of the system's choice. */
export class Server {
  readonly url: URL;
  /** Its standard error so far. */
  readonly said: () => string;
  readonly #child: ChildProcess;

  private constructor(child: ChildProcess, url: URL, said: () => string) {
    this.said = said;
    this.#child = child;
    this.url = url;
  }

  static async start(args: string[], cwd: string, cli = cliPath()): Promise<Server> {
    const port = args.includes('--port') || args[0] === 'seed' ? [] : ['--port', '0'];
    const child = spawn(process.execPath, [cli, ...args, ...port], { cwd });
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
    return new Server(child, new URL(line), () => said);
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** Resolves to its exit status, which is null if the signal ended it. */
  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    if (this.#child.kill(signal)) await once(this.#child, 'exit');
    return this.#child.exitCode;
  }
}
