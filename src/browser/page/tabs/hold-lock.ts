/** Resolves once the lock is held. It is let go when `signal` aborts. */
export function holdLock(name: string, signal: AbortSignal): Promise<void> {
  return new Promise((held, fail) => {
    const hold = (): Promise<unknown> => {
      held();
      return new Promise((release) => signal.addEventListener('abort', release));
    };
    navigator.locks.request(name, hold).catch(fail);
  });
}
