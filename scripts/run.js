import { spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** A failure that its message explains in full, so it is shown with no stack trace. */
export class Failure extends Error {
  constructor(message, status = 1) {
    super(message);
    this.status = status;
  }
}

export function progress(message) {
  console.error(`hopcache: ${message}`);
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Runs a command to its end, and resolves to its exit status. Signals are passed on to it. */
export function run(command, args, options = {}) {
  const child = spawn(command, args, { cwd: root, stdio: 'inherit', ...options });
  let interruption;
  const passOn = (signal) => {
    interruption = signal;
    // A terminal sends Ctrl-C to the child too, and a second one would cut its clean-up short.
    if (signal !== 'SIGINT' || !process.stdin.isTTY) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, passOn);
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(new Failure(`Cannot run ${command}: ${error.message}`)));
    child.on('close', (status) => {
      if (!interruption) return resolve(status ?? 1);
      reject(new Failure('', status ?? 128 + constants.signals[interruption]));
    });
  }).finally(() => {
    for (const signal of SIGNALS) process.off(signal, passOn);
  });
}

/** Runs npm with its output on standard error, which leaves standard output to the results. */
export function npm(args, options = {}) {
  const quiet = { stdio: ['ignore', 2, 2], ...options };
  // On Windows npm is a batch file, which only a shell can start.
  return process.platform === 'win32'
    ? run(['npm', ...args].join(' '), [], { shell: true, ...quiet })
    : run('npm', args, quiet);
}

export function succeeds(command, args, options = {}) {
  return spawnSync(command, args, { stdio: 'ignore', ...options }).status === 0;
}

/** Runs a script's work, and exits with the status that it resolves to. */
export async function main(work) {
  try {
    process.exitCode = await work(process.argv.slice(2));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error.message) progress(error.message);
    process.exitCode = error.status;
  }
}
