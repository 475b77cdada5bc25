/**
 * Hopcache may outlive the page that it started in, so it must tell its own timers and requests from
 * the site's. The build puts these in the place of the globals, in libraries too.
 */
let real: Pick<Window, 'setTimeout' | 'setInterval' | 'fetch'> = window;
const own = new Set<unknown>();

type Handler = (...given: unknown[]) => void;

export function setTimeout(handler: Handler, ms?: number, ...given: unknown[]): number {
  const id = real.setTimeout(() => (own.delete(id), handler(...given)), ms);
  own.add(id);
  return id;
}

export function setInterval(handler: Handler, ms?: number, ...given: unknown[]): number {
  const id = real.setInterval(handler, ms, ...given);
  own.add(id);
  return id;
}

export function clearTimeout(id?: number): void {
  own.delete(id);
  window.clearTimeout(id);
}

export const clearInterval = clearTimeout;

export const fetch: Window['fetch'] = (...given) => real.fetch(...given);

/** Ends the site's timers. From now on its scripts can set none, and send no request. */
export function stopSiteScripts(ownFolder: string): void {
  real = {
    setTimeout: window.setTimeout.bind(window),
    setInterval: window.setInterval.bind(window),
    fetch: window.fetch.bind(window),
  };
  // Browsers count each kind of id up from 1.
  const idle = (): void => undefined;
  for (let id = real.setTimeout(idle); id > 0; id--) if (!own.has(id)) window.clearTimeout(id);
  for (let id = requestAnimationFrame(idle); id > 0; id--) cancelAnimationFrame(id);
  for (let id = window.requestIdleCallback?.(idle) ?? 0; id > 0; id--) cancelIdleCallback(id);

  // What is typed into the console, or run by a test, comes from no address, and still works.
  const isSiteCalling = (): boolean =>
    (new Error().stack?.match(/https?:\/\/\S+/g) ?? []).some((url) => !url.startsWith(ownFolder));
  const bar = (owner: object, name: string, result?: unknown): void => {
    const open = Reflect.get(owner, name) as Handler | undefined;
    if (!open) return;
    Reflect.set(owner, name, function (this: unknown, ...given: unknown[]) {
      return isSiteCalling() ? result : open.apply(this, given);
    });
  };
  for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame', 'requestIdleCallback'])
    bar(window, name, 0);
  bar(window, 'fetch', new Promise(idle));
  bar(XMLHttpRequest.prototype, 'send');
  bar(navigator, 'sendBeacon', true);
  // Chromium still calls the site's listeners to the window itself.
  (window as { navigation?: EventTarget }).navigation?.addEventListener('navigate', (event) => {
    if (Reflect.get(event, 'navigationType') === 'reload' && isSiteCalling())
      event.preventDefault();
  });
}
