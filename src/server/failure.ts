import { getSystemErrorMap } from 'node:util';

export type FailureCode =
  | 'folder'
  | 'key'
  | 'tls'
  | 'port-in-use'
  | 'listen'
  | 'not-built'
  | 'staff'
  | 'output'
  | 'third-party'
  | 'origin'
  | 'seed';

/** A fault that the person running Hopcache can mend. Its message is one line: cause, then cure. */
export class GatewayError extends Error {
  override readonly name = 'GatewayError';
  readonly code: FailureCode;

  constructor(code: FailureCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** Takes a one-line message about something that does not stop the server. */
export type Warn = (message: string) => void;

export const codeOf = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException | undefined)?.code;

/** Such as "permission denied", without the system call and path that Node adds. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.name === 'TimeoutError') return 'no answer in time';
  if (codeOf(error) === 'EISDIR') return 'it is a folder';
  const { errno = 0 } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? error.message.replace(/\n.*/s, '');
}

/** A folder is scanned again and again, and finds the same faults each time. */
export function warnOnce(warn: Warn): Warn {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
}
