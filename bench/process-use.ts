import { existsSync, readdirSync, readFileSync } from 'node:fs';

export const needsProc = (): string | undefined =>
  existsSync('/proc/self/schedstat') ? undefined : "It takes Linux's /proc.";

/** Summed over the process's threads. */
export function processorMs(pid: number | undefined): number {
  const times = readdirSync(`/proc/${pid}/task`).map((thread) =>
    parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')),
  );
  return times.reduce((sum, nanoseconds) => sum + nanoseconds, 0) / 1e6;
}

/** The most resident memory that it has had. */
export function peakMegabytes(pid: number | undefined): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return (1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1])) / 1e6;
}

/** All that has crossed this network's loopback, with IP headers. */
export const loopbackBytes = (): number =>
  Number(/lo:\s*(\d+)/.exec(readFileSync('/proc/net/dev', 'utf8'))?.[1]);
