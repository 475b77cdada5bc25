import { withoutFragment } from '../../bridge/frame-host.ts';
import { isRevisit, Places } from './place.ts';

/** The site's own scripts may have wrapped these, and would count each page twice. */
const { pushState, replaceState } = History.prototype;

/**
 * The tab's address and history, kept in step with the frame.
 *
 * A frame's navigations could be entries of the tab's history, but each browser loses track of those
 * in its own way once the host reloads. So the host adds each page's entry, and the page then replaces
 * the last one in the frame.
 */
export class Address {
  readonly #places = new Places();
  /** An entry was added, and no page has come to it. A download leaves one. */
  #hasSpare = false;
  /** The page that is on its way was asked for anew, and opens at its top. */
  #isNew: boolean;
  /** The page that has arrived was reloaded or gone back to. */
  #isReturn = false;
  #previous = location.href;

  constructor() {
    this.#isNew = !isRevisit(window);
  }

  /** The frame is about to open a page by the visitor's choice, and not from the history. */
  expectNew(): void {
    this.#isNew = true;
  }

  /** Adds the entry that the frame's next page will take. */
  addEntry(): void {
    if (!this.#hasSpare) pushState.call(history, history.state, '');
    this.#hasSpare = true;
  }

  onTraversal(): void {
    this.#isNew = false;
    this.#hasSpare = false;
  }

  remember(view: Window): void {
    this.#places.remember(view);
  }

  keep(view: Window | undefined): void {
    if (view) this.remember(view);
    this.#places.keep();
  }

  /** A page that arrives at the tab's own address was reloaded or gone back to. */
  onArrival(view: Window): void {
    const { href } = view.location;
    this.#previous = location.href;
    this.#hasSpare = false;
    this.#isReturn = isRevisit(view) || (href === location.href && !this.#isNew);
    this.#isNew = false;
    if (href === location.href && view.history.state === null && history.state !== null)
      view.history.replaceState(history.state, '');
  }

  onLoad(view: Window): void {
    // Just after `load`, Chromium applies a place of its own, which may be the top.
    if (this.#isReturn) view.setTimeout(() => this.#places.restore(view));
    this.#isReturn = false;
  }

  mirror(view: Window): void {
    const { href } = view.location;
    const { state } = view.history;
    if (href === location.href && state === history.state) return;
    this.#hasSpare = false;
    try {
      replaceState.call(history, state, '', href);
    } catch {
      // Safari limits how often an address may change, and no browser takes a `blob:` one.
    }
  }

  /** Loads `url` as the top document. `isMirrored`: the address has already moved to it. */
  leaveFor(url: string, isMirrored: boolean): void {
    // Earlier entries share the host's address, and Back must not lead to this page again.
    if (isMirrored) replaceState.call(history, null, '', this.#previous);
    if (withoutFragment(url) === withoutFragment(location.href)) location.reload();
    else location.replace(url);
  }
}
