import { BoundedMap } from '../../../core/limits/bounded-map.ts';
import { FRAME_NAME, withoutFragment } from '../../bridge/frame-host.ts';

/** Where a visitor was in a page. No browser keeps this for a frame as it does for a tab. */
interface Place {
  url: string;
  left: number;
  top: number;
  /** What was typed or chosen, for each form field in order. It never goes into storage. */
  fields?: [value: string, isChecked: boolean][];
}

const KEY = 'hopcache places';
/** As many as a tab's history has entries. */
const MAX_PLACES = 50;

const fieldsOf = (view: Window): HTMLInputElement[] => [
  ...view.document.querySelectorAll<HTMLInputElement>(
    'textarea, select, input:not([type=hidden], [type=password], [type=file], [autocomplete=off])',
  ),
];

function placeOf(view: Window): Place {
  const fields = fieldsOf(view).map(({ value, checked }): [string, boolean] => [value, checked]);
  return { url: view.location.href, left: view.scrollX, top: view.scrollY, fields };
}

function returnTo({ left, top, fields = [] }: Place, view: Window): void {
  const present = fieldsOf(view);
  // A page that has built other fields since would get the values in the wrong ones.
  if (present.length === fields.length) {
    fields.forEach(([value, checked], at) => Object.assign(present[at] ?? {}, { value, checked }));
  }
  if (view.history.scrollRestoration === 'auto') view.scrollTo({ left, top, behavior: 'instant' });
}

/** Whether the document was reloaded, or come to through the history. */
export function isRevisit({ performance }: Window): boolean {
  const [timing] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return timing?.type === 'reload' || timing?.type === 'back_forward';
}

/** The places in the pages that a tab has shown in a frame, by URL. They outlast a reload. */
export class Places {
  readonly #places = new BoundedMap<string, Place>(MAX_PLACES);

  constructor() {
    try {
      for (const place of JSON.parse(sessionStorage.getItem(KEY) ?? '[]') as Place[])
        this.#places.set(place.url, place);
    } catch {
      // Its pages open at their tops.
    }
  }

  /** Whether a host has shown the page at this URL, or has stood in it. */
  has(url: string): boolean {
    return [...this.#places.keys()].some((each) => withoutFragment(each) === withoutFragment(url));
  }

  remember(view: Window): void {
    this.#places.set(view.location.href, placeOf(view));
  }

  /** Only as the host goes, since a page in its frame would hear of each write. */
  keep(): void {
    const kept = [...this.#places.values()].map((place) => ({ ...place, fields: undefined }));
    try {
      sessionStorage.setItem(KEY, JSON.stringify(kept));
    } catch {
      // With storage full or forbidden, they last until a reload.
    }
  }

  restore(view: Window): void {
    const place = this.#places.get(view.location.href);
    if (place) returnTo(place, view);
  }
}

/** For a page with no host, in a tab that had one: the entries that it added are still this document's. */
export function followHostedEntries(): void {
  const own = withoutFragment(location.href);
  const hosted = new Places();
  const restore = (): unknown => isRevisit(window) && scrollY === 0 && hosted.restore(window);
  if (document.readyState === 'complete') restore();
  else addEventListener('load', restore);
  addEventListener('popstate', () => {
    const isElsewhere = withoutFragment(location.href) !== own && hosted.has(location.href);
    if (isElsewhere && !document.querySelector(`iframe[name="${FRAME_NAME}"]`)) location.reload();
  });
}
