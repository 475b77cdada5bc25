import { say } from './output.ts';

/** A log gets a line this often. A terminal gets one line, rewritten after every run. */
const LOG_EVERY_MS = 5000;

function spell(ms: number): string {
  const seconds = Math.round(ms / 1000);
  return seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}

/** Shows progress on standard error. Call the result as each run ends. */
export function showProgress(total: number): () => void {
  const startMs = performance.now();
  let [done, shownMs] = [0, 0];
  const show = (message: string): void => {
    if (!process.stderr.isTTY) return say(message);
    process.stderr.write(`\rhopcache: ${message}\x1b[K${done === total ? '\n' : ''}`);
  };
  show(`0 of ${total} runs`);
  return () => {
    done += 1;
    const elapsedMs = performance.now() - startMs;
    if (done === total) return show(`${done} of ${total} runs, in ${spell(elapsedMs)}`);
    if (!process.stderr.isTTY && elapsedMs - shownMs < LOG_EVERY_MS) return;
    shownMs = elapsedMs;
    show(`${done} of ${total} runs, about ${spell((elapsedMs / done) * (total - done))} to go`);
  };
}
