import { readRoute, type Route } from './model/route.ts';

/** About a phone's screenful. The rest of a list follows once that has been painted. */
const FIRST_SHOWN = 6;

/** One entry of the history, and how the visitor left it. */
export interface Visit {
  /** Entries of the guide's that lie behind it. */
  depth: number;
  key: number;
  beganAtMs: number;
  /** How much of its long list is drawn. */
  shown: number;
  left?: { scrollY: number; link: string | null };
}

const visits = new Map<number, Visit>();

const keptVisit = (): Visit | undefined => (history.state as { visit?: Visit } | null)?.visit;

function enter(depth: number): Visit {
  const kept = keptVisit();
  const fresh = { depth, key: Math.random(), beganAtMs: Date.now(), shown: FIRST_SHOWN };
  const visit = kept ? (visits.get(kept.key) ?? kept) : fresh;
  visits.set(visit.key, visit);
  if (!kept) record(visit);
  return visit;
}

function record(visit: Visit, address?: string): void {
  try {
    history.replaceState({ visit }, '', address);
  } catch {
    // Safari limits how often. The screen is right all the same.
  }
}

function leave(): void {
  const link = document.activeElement?.closest('main a')?.getAttribute('href') ?? null;
  here.visit.left = { scrollY, link };
}

/** Where the visitor is. It fires `change`. */
export const here = Object.assign(new EventTarget(), {
  route: readRoute(location.hash) satisfies Route,
  visit: enter(0),
});

const changed = (): void => void here.dispatchEvent(new Event('change'));

/** Changes the address with no new entry in the history, and leaves the focus and scroll alone. */
export function replace(address: string): void {
  here.route = readRoute(address);
  here.visit.shown = FIRST_SHOWN;
  changed();
  // The history is slow to write, so the screen goes first.
  const { visit, route } = here;
  requestAnimationFrame(() =>
    setTimeout(() => {
      if (here.route === route && keptVisit()?.key === visit.key) record(visit, address);
    }),
  );
}

export function showMore(count: number): void {
  here.visit.shown += count;
  changed();
}

export function followHistory(): void {
  // The browser would scroll before the screen is drawn.
  history.scrollRestoration = 'manual';
  addEventListener('hashchange', () => {
    leave();
    here.route = readRoute(location.hash);
    here.visit = enter(here.visit.depth + 1);
    changed();
  });
  // A reload, or a phone that drops the tab, then comes back to the same place.
  const save = (): void => {
    leave();
    record(here.visit);
  };
  addEventListener('pagehide', save);
  document.addEventListener('visibilitychange', save);
}
