import type { Visit } from './navigation.ts';

/** Puts the focus and the scroll where a visitor expects them on reaching a screen. */
export function arrive(main: HTMLElement, { left }: Visit, takesFocus: boolean): void {
  scrollTo(0, left?.scrollY ?? 0);
  if (!takesFocus) return;
  const links = [...main.querySelectorAll('a')].filter(
    (link) => left?.link && link.getAttribute('href') === left.link,
  );
  const target =
    links.find((link) => link.getBoundingClientRect().top >= 0) ??
    links.at(-1) ??
    (left ? null : main.querySelector<HTMLElement>('[data-focus]')) ??
    main.querySelector('h1');
  target?.focus({ preventScroll: true });
}

/** Redraws, and keeps what the visitor was reading where it was. Not every browser does so itself. */
export function holdingPlace(redraw: () => void): void {
  const onScreen = (scrollY > 0 ? [...document.querySelectorAll('.session, .post')] : [])
    .map((element) => ({ element, top: element.getBoundingClientRect().top }))
    .filter(({ top }) => top >= 0 && top < innerHeight);
  redraw();
  const anchor = onScreen.find(({ element }) => element.isConnected);
  const shift = anchor ? anchor.element.getBoundingClientRect().top - anchor.top : 0;
  if (Math.abs(shift) >= 1) scrollBy(0, shift);
}

/** For a control that is about to go, and would take the keyboard's place with it. */
export function focusHeading(): void {
  document.querySelector('h1')?.focus({ preventScroll: true });
}
