import type { Progress } from '../server/config/options.ts';
import { counted, isLoggingJson, say, sizeOf } from './output.ts';

/** A log gets a line this often. A terminal gets one line, rewritten after every run. */
const LOG_EVERY_MS = 5000;
const LARGE = { files: 500, bytes: 50e6 };

function spell(ms: number): string {
  const seconds = Math.round(ms / 1000);
  return seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}

const isRewriting = (): boolean => process.stderr.isTTY && !isLoggingJson();

function showLine(message: string, isLast: boolean, fields?: object): void {
  if (!isRewriting()) return say(message, fields);
  process.stderr.write(`\rhopcache: ${message}\x1b[K${isLast ? '\n' : ''}`);
}

/** Shows work whose end is not known beforehand, once it has taken a moment. */
export function showSteps(
  name: string,
): (progress: Pick<Progress, 'files' | 'totalFiles'>) => void {
  let shownMs = performance.now();
  return ({ files, totalFiles }) => {
    if (performance.now() - shownMs < (isRewriting() ? 100 : LOG_EVERY_MS / 2)) return;
    shownMs = performance.now();
    const message = `${name}: ${files.toLocaleString('en')} of ${totalFiles.toLocaleString('en')}`;
    // The next line of any kind writes over it.
    if (isRewriting()) process.stderr.write(`hopcache: ${message}\x1b[K\r`);
    else say(message, { files, totalFiles });
  };
}

/** Shows the steps of publishing that are large enough to be waited for. */
export function showFileProgress(): (progress: Progress) => void {
  let shownMs = -Infinity;
  const showReading = showSteps('Reading');
  return (progress) => {
    const { step, files, totalFiles, bytes, totalBytes } = progress;
    if (step === 'reading') return showReading(progress);
    if (totalFiles < LARGE.files && totalBytes < LARGE.bytes) return;
    const isLast = files === totalFiles;
    const isDue = performance.now() - shownMs > (isRewriting() ? 100 : LOG_EVERY_MS / 2);
    if (!isDue && !isLast) return;
    shownMs = isLast ? -Infinity : performance.now();
    const amounts = `${files.toLocaleString('en')} of ${counted(totalFiles, 'file')}, ${sizeOf(bytes)} of ${sizeOf(totalBytes)}`;
    showLine(`${step === 'hashing' ? 'Hashing' : 'Writing'}: ${amounts}`, isLast, progress);
  };
}

/** Shows progress on standard error. Call the result as each run ends. */
export function showProgress(total: number): () => void {
  const startMs = performance.now();
  let [done, shownMs] = [0, 0];
  const show = (message: string): void => showLine(message, done === total);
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
