import { spawnSync } from 'node:child_process';

/** Returns why it failed, if it did. */
function tc(...args: string[]): string | undefined {
  // Anywhere else, it would slow down every program on the machine.
  if (process.env.HOPCACHE_NETWORK !== 'private') return 'It needs a private network, on Linux.';
  const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const { status, stderr, error } = spawnSync('tc', ['qdisc', ...args], { env, encoding: 'utf8' });
  return status === 0 ? undefined : `\`tc\` failed: ${error?.message ?? stderr.trim()}`;
}

/** Both directions share one token bucket and its queue, as they share a radio channel. */
const narrow = (bitsPerSecond: number, queueMs: number): string | undefined =>
  tc(...`add dev lo root tbf rate ${bitsPerSecond} burst 70k latency ${queueMs}ms`.split(' '));

const restore = (): string | undefined => tc('delete', 'dev', 'lo', 'root');

export const whyNotNarrow = (): string | undefined => narrow(1e9, 1) ?? restore();

/** Returns what undoes it. */
export function narrowNetwork(bitsPerSecond: number, queueMs: number): () => void {
  const failure = narrow(bitsPerSecond, queueMs);
  if (failure) throw new Error(`The network could not be slowed. ${failure}`);
  return restore;
}
