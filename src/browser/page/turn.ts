const LOAD_MS = 10_000;

/** In a sandboxed frame, even looking throws. */
export function isControlled(): boolean {
  try {
    return Boolean(navigator.serviceWorker.controller);
  } catch {
    return false;
  }
}

let loaded: Promise<unknown> | undefined;

/** The site's own files have the link first, though not for so long that a short visit stores nothing. */
export function siteLoaded(): Promise<unknown> {
  return (loaded ??= new Promise((resolve) => {
    if (document.readyState === 'complete') return resolve(undefined);
    addEventListener('load', resolve);
    window.setTimeout(resolve, LOAD_MS);
  }));
}
