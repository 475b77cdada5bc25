import { withoutFragment } from '../../bridge/frame-host.ts';
import { keptPlace, placeOf, returnTo, type Place } from './place.ts';

/** The site's own scripts may have wrapped these, and would count each page twice. */
const { pushState, replaceState } = History.prototype;

/**
 * The tab's address and history, kept in step with the frame.
 *
 * A frame's navigations are entries of the tab's history already, and the browser restores them by
 * itself. But it forgets those of a frame that a script made, once the host reloads. For such a
 * frame, the host adds each page's entry, and the page then replaces the last one in the frame.
 */
export class Address {
  readonly addsEntries: boolean;
  /** Where to put the visitor when the page with that URL next loads. */
  readonly #places = new Map<string, Place>();
  /** An entry was added, and no page has come to it. A download leaves one. */
  #hasSpare = false;
  #previous = location.href;

  constructor(addsEntries: boolean) {
    this.addsEntries = addsEntries;
    const place = keptPlace();
    if (place && !addsEntries) this.#places.set(place.url, place);
  }

  /** Adds the entry that the frame's next page will take. */
  addEntry(): void {
    if (!this.#hasSpare) pushState.call(history, history.state, '');
    this.#hasSpare = true;
  }

  onTraversal(): void {
    this.#hasSpare = false;
  }

  /** For a page that the browser will not restore by itself. */
  remember(view: Window): void {
    this.#places.set(view.location.href, placeOf(view));
  }

  /** A page that arrives at the tab's own address was reloaded or gone back to. */
  onArrival(view: Window): void {
    const { href } = view.location;
    this.#previous = location.href;
    this.#hasSpare = false;
    if (href !== location.href) this.#places.delete(href);
    else if (view.history.state === null && history.state !== null) {
      view.history.replaceState(history.state, '');
    }
  }

  onLoad(view: Window): void {
    const place = this.#places.get(view.location.href);
    this.#places.delete(view.location.href);
    if (place) returnTo(place, view);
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
