import type { Favourite } from './model/favourites.ts';
import { guide } from './state.ts';

const OFFERED_MS = 12_000;
/** A second tap this soon, and this near the first, was meant for what has just gone. */
const ECHO = { ms: 800, px: 40 };

/** What the visitor has just done to a favourite, while it can be undone. */
export let undoable: { text: string; before: Favourite } | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

export function setUndoable(offer?: typeof undoable): void {
  undoable = offer;
  clearTimeout(timer);
  if (offer) timer = setTimeout(() => setUndoable(), OFFERED_MS);
  guide.changed();
}

export function undo(): void {
  const before = undoable?.before;
  if (!before) return;
  const others = [...guide.plan.favourites.values()].filter(({ id }) => id !== before.id);
  guide.setFavourites([...others, before]);
  setUndoable();
}

/** For a tap that takes its own card away, so that another slides under the finger. */
export function ignoreEcho(first: MouseEvent): void {
  // The keyboard's clicks have no count.
  if (first.detail === 0) return;
  let isSoon = true;
  setTimeout(() => (isSoon = false), ECHO.ms);
  const swallow = (event: MouseEvent): void => {
    const isNear = Math.hypot(event.x - first.x, event.y - first.y) <= ECHO.px;
    const isEcho = isNear && event.detail > (isSoon ? 0 : 1);
    if (!isEcho) return removeEventListener('click', swallow, true);
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener('click', swallow, true);
}

addEventListener('hashchange', () => undoable && setUndoable());
