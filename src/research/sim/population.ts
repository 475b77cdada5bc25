import type { Input, TerminalConfig } from '../../core/terminal/boundary.ts';
import type { Scheme } from '../../core/terminal/scheme.ts';
import type { Terminal } from '../../core/terminal/terminal.ts';
import type { Ends } from './media/medium.ts';

/** Runs the terminals, and the people who use them. */
export interface Population {
  /** Undefined before the node has arrived, and after it has left. */
  terminalOf(node: number): Terminal | undefined;
  tell(node: number, input: Input): void;
  /** Lets go of every terminal, and returns how many there were. */
  dismiss(): number;
}

export function terminalConfig(
  { settings, streams, ids }: Ends,
  node: number,
  scheme: Scheme,
  budgetBytes: number,
): TerminalConfig {
  return {
    id: ids[node] as string,
    scheme,
    random: streams('terminal', node),
    budgetBytes,
    hopLimit: settings.hopLimit,
    hopMs: settings.hopMs,
    timeoutMs: 1000 * settings.timeout,
    hasLinks: settings.medium === 'overlay',
    isChannelShared: settings.medium === 'contended-radio',
  };
}
