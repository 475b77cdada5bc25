import { FRAME_META, withoutFragment } from '../../mesh/frame-protocol.ts';
import { askWorker } from './ask-worker.ts';
import { routeDownloads } from './downloads.ts';
import { mirrorHead, watchHead } from './head.ts';
import { keepForReload, keptPlace, placeOf, returnTo, type Place } from './place.ts';
import { isSwitchedOff, onDeparture, onEntryChange, type View } from './platform.ts';
import { printAsPage, printOnKeys } from './print.ts';
import { routeFramed, routePdfs, type Routes } from './targets.ts';

/** A framed page fires this at its frame element, as soon as its page script runs. */
export const ARRIVAL = 'hopcache-arrival';

/** A step through history that moves the frame too has begun to within this long of the host's. */
const TRAVERSAL_MS = 150;

/** The site's own scripts may have wrapped the method, and would count each page twice. */
const { replaceState } = History.prototype;

export interface HostOptions extends Routes {
  /** A new document is in the frame, and is about to be shown. */
  onArrival(view: Window): void;
  /** The tab has taken on the look of the page. */
  onHead(): void;
}

/** Makes a tab behave as if the page in its frame were its own document. */
export class Host {
  /** Where to put the visitor when the page with that URL next loads. */
  readonly places = new Map<string, Place>();
  readonly #frame: HTMLIFrameElement;
  readonly #options: HostOptions;
  #page: Document | undefined;
  /** What the frame was last known to ask for. */
  #destination: string | undefined;
  /** The address before this page's. */
  #lastUrl = location.href;
  #movedAt = -Infinity;
  #isLeaving = false;

  constructor(frame: HTMLIFrameElement, options: HostOptions) {
    this.#frame = frame;
    this.#options = options;
    this.#destination = frame.src;
    const place = keptPlace();
    if (place) this.places.set(place.url, place);

    frame.addEventListener(ARRIVAL, () => this.#look());
    frame.addEventListener('load', () => this.#onLoad());
    addEventListener('popstate', (event) => this.#onHostTraversal(event), true);
    addEventListener('pagehide', () => this.#view && keepForReload(this.#view));
    addEventListener('pageshow', () => (this.#isLeaving = false));
    addEventListener('focus', () => setTimeout(() => this.#passFocus()));
    onDeparture(window, (event) => {
      const { url } = event.destination;
      if (this.#isLeaving || !this.#page || !url.startsWith(options.root.href)) return;
      event.preventDefault();
      // `top.location = location` is how a page says that it will not be framed.
      if (url === this.#view?.location.href) void this.#leaveFor(url);
      else this.open(url, event.navigationType === 'replace');
    });
    printAsPage(frame);
    if (frame.contentDocument?.readyState === 'complete') this.#onLoad();
    else this.#look();
  }

  get isLeaving(): boolean {
    return this.#isLeaving;
  }

  open(url: string, replaces: boolean): void {
    this.#destination = url;
    const { location } = this.#frame.contentWindow as Window;
    if (replaces) location.replace(url);
    else location.href = url;
  }

  /** Undefined while the frame is empty, or holds what the host may not look into. */
  get #view(): View | undefined {
    const page = this.#frame.contentDocument;
    return page && page.URL !== 'about:blank' ? (page.defaultView as View) : undefined;
  }

  #onLoad(): void {
    const destination = this.#destination;
    // It redirected to another site or forbids framing. Either way it needs the tab.
    if (!this.#frame.contentDocument && destination) return void this.#leaveFor(destination);
    this.#look();
    const view = this.#view;
    const place = view && this.places.get(view.location.href);
    if (!place) return;
    this.places.delete(place.url);
    returnTo(place, view);
  }

  /** Called whenever the frame may have a new document, or more of one. */
  #look(): void {
    const view = this.#view;
    if (!view || this.#isLeaving) return;
    const page = view.document;
    if (isSwitchedOff(page, FRAME_META)) return void this.#leaveFor(page.URL);
    if (page !== this.#page) this.#attach(view);
    this.#mirrorAddress(view);
    if (page.readyState !== 'loading') this.#mirrorHead(page);
  }

  #attach(view: View): void {
    const page = view.document;
    const { root } = this.#options;
    const isFirst = !this.#page;
    this.#page = page;
    this.#destination = undefined;
    this.#lastUrl = location.href;
    if (isFirst && page.referrer === withoutFragment(page.URL)) this.#inherit(view);
    this.#options.onArrival(view);

    routeFramed(view, this.#options);
    routeDownloads(view, root);
    routePdfs(view, root);
    printOnKeys(view);
    onDeparture(view, ({ destination }) => (this.#destination = destination.url));
    onEntryChange(view, () => this.#mirrorAddress(view));
    view.addEventListener('beforeunload', () => (this.#movedAt = performance.now()));
    // The next document is there by the next task, and may be clicked long before it has loaded.
    view.addEventListener('pagehide', () => setTimeout(() => this.#look()));

    const onParsed = (): void => {
      watchHead(page, () => page === this.#page && this.#mirrorHead(page));
      this.#look();
    };
    if (page.readyState === 'loading') page.addEventListener('DOMContentLoaded', onParsed);
    else onParsed();
    this.#passFocus();
  }

  /** The navigation that brought the host was meant for this page. */
  #inherit(view: View): void {
    Object.defineProperty(view.document, 'referrer', { value: document.referrer });
    if (view.history.state === null && history.state !== null) {
      view.history.replaceState(history.state, '');
    }
  }

  #mirrorAddress(view: View): void {
    const { href } = view.location;
    const { state } = view.history;
    if (this.#isLeaving || (href === location.href && state === history.state)) return;
    try {
      replaceState.call(history, state, '', href);
    } catch {
      // Safari refuses more than 100 changes in 10 s, and any browser a `blob:` address.
    }
  }

  #mirrorHead(page: Document): void {
    if (!page.documentElement) return;
    mirrorHead(page, this.#frame);
    this.#options.onHead();
  }

  /** Keys go to the page, unless the visitor is using the badge. */
  #passFocus(): void {
    const { activeElement, body } = document;
    if (activeElement === body || activeElement === null) this.#frame.contentWindow?.focus();
  }

  /** The address changed without the frame: a fragment was typed, or this is the first page's entry. */
  #onHostTraversal(event: Event): void {
    if (!this.#page) return;
    event.stopImmediatePropagation();
    const { href } = location;
    const page = this.#page;
    setTimeout(() => {
      const view = this.#view;
      const hasMoved = page !== this.#page || performance.now() - this.#movedAt < 2 * TRAVERSAL_MS;
      if (hasMoved || view?.location.href === href || location.href !== href) return;
      const isNewPage = view && withoutFragment(view.location.href) !== withoutFragment(href);
      if (isNewPage) this.places.set(view.location.href, placeOf(view));
      this.open(href, true);
    }, TRAVERSAL_MS);
  }

  /** Gives the whole tab to a page that cannot be framed. The links close. */
  async #leaveFor(url: string): Promise<void> {
    if (this.#isLeaving) return;
    this.#isLeaving = true;
    await askWorker(window, { hopcache: 'unframe', url });
    // A first visit's frame has added no entry yet.
    if (this.#frame.style.visibility === 'hidden') return location.assign(url);
    // The earlier entries share the host's address, and Back must not lead to this page again.
    if (this.#view?.document === this.#page) replaceState.call(history, null, '', this.#lastUrl);
    if (withoutFragment(url) === withoutFragment(location.href)) location.reload();
    else location.replace(url);
  }
}
