import { ARRIVAL, FRAME_META, withoutFragment } from '../../bridge/frame-host.ts';
import { Address } from './address.ts';
import { askWorker } from '../ask-worker.ts';
import { onDeparture, onEscape, type Departure } from './departures.ts';
import { routeDownloads } from './downloads.ts';
import { mirrorHead, watchHead } from './head.ts';
import {
  autofocus,
  fitImage,
  isSwitchedOff,
  onEntryChange,
  wantsZoomingOut,
  type View,
} from './platform.ts';
import { printAsPage, printOnKeys } from './print.ts';
import { isForFrame, routeFramed, routePdfs, type Routes } from './targets.ts';
import { onTabEvent } from '../own/events.ts';

/** A step through history that moves the frame too has begun to within this long of the host's. */
const TRAVERSAL_MS = 100;

export interface HostOptions extends Routes {
  /** Whether links that close now would be made again at once. */
  canLinkAgain(): boolean;
  /** A new document is in the frame, and is about to be shown. */
  onArrival(view: Window): void;
  /** The tab has taken on the look of the page. */
  onHead(): void;
}

/** Makes a tab behave as if the page in its frame were its own document. */
export class Host {
  readonly #frame: HTMLIFrameElement;
  readonly #options: HostOptions;
  readonly #address = new Address();
  readonly #isFromWorker: boolean;
  #page: Document | undefined;
  /** What the frame was last known to ask for, until it arrives. */
  #destination: string | undefined;
  #movedAt = -Infinity;
  #isLeaving = false;

  /** The worker's host comes with its frame loading. Any other is told what to `follow`. */
  constructor(frame: HTMLIFrameElement, options: HostOptions) {
    this.#frame = frame;
    this.#options = options;
    this.#isFromWorker = frame.isConnected;
    this.#destination = frame.src;

    frame.addEventListener(ARRIVAL, () => this.#look());
    frame.addEventListener('load', () => this.#onLoad());
    addEventListener('popstate', (event) => this.#onHostTraversal(event), true);
    onTabEvent('pagehide', () => this.#address.keep(this.#view));
    onTabEvent('pageshow', () => (this.#isLeaving = false));
    onTabEvent('focus', () => setTimeout(() => this.#passFocus()));
    onDeparture(window, (departure) => this.#onHostDeparture(departure));
    // The page gets the tab, where its script can try again.
    onEscape(() => void this.#leaveFor(this.#destination || location.href));
    printAsPage(frame);
    if (!frame.isConnected) return;
    if ((frame.contentDocument?.readyState ?? 'complete') === 'complete') this.#onLoad();
    else this.#look();
  }

  get isLeaving(): boolean {
    return this.#isLeaving;
  }

  /** Takes over a departure of the whole tab, which has been cancelled. */
  follow({ url, replaces, isByScript }: Departure): void {
    // `top.location = location` is how a page says that it will not be framed.
    if (isByScript && url === this.#view?.location.href) void this.#leaveFor(url);
    else this.#open(url, replaces);
  }

  #open(url: string, replaces: boolean): void {
    this.#address.expectNew();
    this.#show(url, replaces);
  }

  #show(url: string, replaces: boolean): void {
    this.#destination = url;
    const shown = this.#page ? this.#view : window;
    const isNewPage = !shown || withoutFragment(shown.location.href) !== withoutFragment(url);
    const addsEntry = !replaces && isNewPage;
    if (shown && isNewPage) this.#address.remember(shown);
    if (addsEntry) this.#address.addEntry();
    // Only now, so that the first page's entry knows of no frame.
    if (!this.#frame.isConnected) document.body.after(this.#frame);
    const { location } = this.#frame.contentWindow as Window;
    if (replaces || addsEntry) location.replace(url);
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
    if (this.#view) this.#address.onLoad(this.#view);
    // An entry of the first page's, from when the frame was there and still empty.
    else if (this.#page && this.#frame.contentDocument) this.#show(location.href, true);
  }

  /** Called whenever the frame may have a new document, or more of one. */
  #look(): void {
    const view = this.#view;
    if (!view || this.#isLeaving) return;
    const page = view.document;
    if (isSwitchedOff(page, FRAME_META)) return void this.#leaveFor(page.URL);
    if (page !== this.#page) this.#attach(view);
    this.#address.mirror(view);
    if (page.readyState !== 'loading') this.#mirrorHead(page);
  }

  #attach(view: View): void {
    const page = view.document;
    const { root } = this.#options;
    if (!this.#page && this.#isFromWorker) {
      Object.defineProperty(page, 'referrer', { value: document.referrer });
    }
    this.#page = page;
    this.#destination = undefined;
    // That move is over, and must not be taken for the next step through history.
    this.#movedAt = -Infinity;
    this.#address.onArrival(view);
    this.#options.onArrival(view);

    routeFramed(view, this.#options);
    routeDownloads(view, root);
    routePdfs(view, root);
    printOnKeys(view);
    onDeparture(view, (departure) => this.#onPageDeparture(departure));
    onEntryChange(view, () => this.#isLeaving || this.#address.mirror(view));
    view.addEventListener('beforeunload', () => (this.#movedAt = performance.now()));
    // The next document is there by the next task, and may be clicked long before it has loaded.
    view.addEventListener('pagehide', () => setTimeout(() => this.#look()));
    view.addEventListener('pagehide', () => this.#address.remember(view));

    const onParsed = (): void => {
      watchHead(page, () => page === this.#page && this.#mirrorHead(page));
      this.#look();
      autofocus(page);
      fitImage(page);
      if (wantsZoomingOut(page) && this.#options.canLinkAgain()) void this.#leaveFor(page.URL);
    };
    this.#passFocus();
    if (page.readyState === 'loading') page.addEventListener('DOMContentLoaded', onParsed);
    else onParsed();
  }

  #mirrorHead(page: Document): void {
    mirrorHead(page, this.#frame);
    this.#options.onHead();
  }

  /** Keys go to the page, unless the visitor is using the badge. */
  #passFocus(): void {
    if (!this.#page || document.activeElement !== document.body) return;
    this.#frame.contentWindow?.focus();
  }

  #onPageDeparture({ url, replaces, cancel }: Departure): void {
    if (!isForFrame(url, this.#options.root)) {
      cancel();
      return location[replaces ? 'replace' : 'assign'](url);
    }
    // The host's own doing is heard of too.
    if (replaces && url !== this.#destination) this.#address.expectNew();
    this.#destination = url;
    if (replaces) return;
    cancel();
    this.#open(url, false);
  }

  #onHostDeparture(departure: Departure): void {
    if (this.#isLeaving || !this.#page || !departure.url.startsWith(this.#options.root.href))
      return;
    departure.cancel();
    this.follow(departure);
  }

  /** A fragment was typed, or the visitor came to an entry that the host added. */
  #onHostTraversal(event: Event): void {
    this.#address.onTraversal();
    if (!this.#page) return;
    event.stopImmediatePropagation();
    const { href } = location;
    const page = this.#page;
    setTimeout(() => {
      const hasMoved = page !== this.#page || performance.now() - this.#movedAt < 2 * TRAVERSAL_MS;
      const isBehind = location.href === href && this.#view?.location.href !== href;
      if (isBehind && !hasMoved) this.#show(href, true);
    }, TRAVERSAL_MS);
  }

  /** Gives the whole tab to a page that cannot be framed. The links close. */
  async #leaveFor(url: string): Promise<void> {
    if (this.#isLeaving) return;
    this.#isLeaving = true;
    const isMirrored = this.#page !== undefined && this.#view?.document === this.#page;
    await askWorker(window, { hopcache: 'unframe', url });
    this.#address.leaveFor(url, isMirrored);
  }
}
