/** The window of a same-origin document, with that document's own classes. */
export type View = Window & typeof globalThis;

export const navigationOf = (view: Window): EventTarget | undefined =>
  (view as { navigation?: EventTarget }).navigation ?? undefined;

/** Hears of each change of address or state that keeps the document. */
export function onEntryChange(view: Window, listener: () => void): void {
  const navigation = navigationOf(view);
  if (navigation) return navigation.addEventListener('currententrychange', listener);
  view.addEventListener('popstate', listener);
  view.addEventListener('hashchange', listener);
  for (const name of ['pushState', 'replaceState'] as const) {
    const change = view.history[name].bind(view.history);
    view.history[name] = (...given) => {
      change(...given);
      listener();
    };
  }
}

/** The link that a click follows, even in a shadow tree. */
export function linkOf(click: Event): HTMLAnchorElement | undefined {
  const path = click.composedPath() as Partial<HTMLAnchorElement>[];
  const link = path.find((node) => node.matches?.('a[href], area[href]'));
  // In SVG, `href` is an object.
  return typeof link?.href === 'string' ? (link as HTMLAnchorElement) : undefined;
}

export const isPlainClick = (click: MouseEvent): boolean =>
  !(click.defaultPrevented || click.ctrlKey || click.metaKey || click.shiftKey || click.altKey);

/** Where a link or form opens, in lower case. */
export function targetOf(element: Element, attribute = 'target'): string {
  const base = element.ownerDocument.querySelector('base[target]');
  const target = element.getAttribute(attribute) ?? base?.getAttribute('target');
  return target?.toLowerCase() || '_self';
}

/** Whether a target means the whole tab, to a page that believes itself the top one. */
export const isWholeTab = (target: string): boolean =>
  ['_self', '_parent', '_top'].includes(target);

export const isSwitchedOff = (page: Document, name: string): boolean =>
  page.querySelector(`meta[name="${name}"][content="off" i]`) !== null;

/** A browser does this once for a top document, however many pages its frame shows. */
export function autofocus(page: Document): void {
  if (page.activeElement !== page.body || page.querySelector(':target')) return;
  page.querySelector<HTMLElement>('[autofocus]')?.focus();
}

/** A browser centres an image and shrinks it to fit only when it has the tab to itself. */
export function fitImage(page: Document): void {
  const image = page.contentType.startsWith('image/') && page.querySelector('img');
  if (!image) return;
  image.style.cssText = 'position:absolute;inset:0;margin:auto;max-width:100%;max-height:100%';
}

/** A phone lets the visitor zoom out to see all of a wide page, but only of a top one. */
export function wantsZoomingOut(page: Document): boolean {
  const { documentElement: root, body } = page;
  if (!body || !matchMedia('(pointer: coarse)').matches) return false;
  const viewport = page.querySelector<HTMLMetaElement>('meta[name="viewport" i]')?.content ?? '';
  const isFixed =
    /minimum-scale\s*=\s*1|user-scalable\s*=\s*(no|0)/i.test(viewport) ||
    [root, body].some((each) => /hidden|clip/.test(getComputedStyle(each).overflowX));
  return !isFixed && root.scrollWidth > 1.1 * root.clientWidth;
}
