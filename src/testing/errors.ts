import type { BrowserContext } from '@playwright/test';

const MARK = 'Uncaught in the service worker:';

/** Runs in the worker, whose errors Playwright does not report, although it does its console. */
function logUncaught(mark: string): void {
  addEventListener('error', ({ error, message }) => console.error(mark, error?.stack ?? message));
  addEventListener('unhandledrejection', ({ reason }) =>
    console.error(mark, reason?.stack ?? String(reason)),
  );
}

/** Reports each uncaught error and unhandled rejection in a browser's pages and workers. */
export function watchErrors(context: BrowserContext, report: (error: string) => void): void {
  context.on('weberror', (event) => report(event.error().stack || event.error().message));
  context.on('serviceworker', (worker) => {
    worker.on('console', (message) => {
      if (message.text().startsWith(MARK)) report(message.text());
    });
    // A worker may be replaced or stopped before it answers.
    worker.evaluate(logUncaught, MARK).catch(() => undefined);
  });
}
