import { FRAME_NAME } from '../../../bridge/frame-host.ts';

/** The pill's height and a gap. */
const STEP_PX = 56;
const STEPS = [0, 1, 2, 3];
const CONTROLS = 'a[href],button,input,select,textarea,summary,[role=button]';

/** The window that the visitor sees the site in. */
export function siteWindow(): Window {
  const frame = document.querySelector<HTMLIFrameElement>(`iframe[name=${FRAME_NAME}]`);
  return frame?.contentDocument?.defaultView ?? window;
}

function isFixed(element: Element | null): boolean {
  if (!element) return false;
  return getComputedStyle(element).position === 'fixed' || isFixed(element.parentElement);
}

/** How far the pill must rise to leave free what no scrolling could bring out from under it. */
function liftFor(view: Window, { left, right, top, bottom }: DOMRect): number {
  const { scrollHeight = 0, clientHeight = 0 } = view.document.scrollingElement ?? {};
  const isAtEnd = view.scrollY + view.innerHeight >= scrollHeight - 2;
  const least = isAtEnd && scrollHeight > clientHeight ? 1 : 0;
  const isInTheWay = (element: Element): boolean =>
    element.matches(CONTROLS) && (isAtEnd || isFixed(element));
  const isFree = (step: number): boolean =>
    [left + 4, (left + right) / 2, right - 4].every((x) =>
      [top + 4, (top + bottom) / 2, bottom - 4].every(
        (y) => !view.document.elementsFromPoint(x, y - step * STEP_PX).some(isInTheWay),
      ),
    );
  return STEP_PX * (STEPS.slice(least).find(isFree) ?? least);
}

/** Keeps the badge in view, and off the end of the page and the page's own bars. */
export function placeBadge(box: HTMLElement): void {
  const { width = 0, height = 0, offsetLeft = 0, offsetTop = 0, scale = 2 } = visualViewport ?? {};
  // A phone fixes things to the whole width of a wide page, of which it shows a part.
  const isWide = scale < 1.01 && width < innerWidth - 40;
  const [right, bottom] = isWide
    ? [innerWidth - offsetLeft - width, innerHeight - offsetTop - height]
    : [0, 0];
  box.style.margin = `0 ${right}px ${bottom}px 0`;
  const lift = liftFor(siteWindow(), box.getBoundingClientRect());
  box.style.marginBottom = `${bottom + lift}px`;
  box.style.setProperty('--lift', `${lift}px`);
}
