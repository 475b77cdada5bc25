import { fileNameOf } from './downloads.ts';

/** What a browser heeds in the top document alone. */
const TAB_WIDE = [
  'link[rel*="icon" i]',
  'link[rel="manifest" i]',
  'link[rel="canonical" i]',
  'meta[name="theme-color" i]',
  'meta[name="description" i]',
  'meta[name="hopcache-badge"]',
  'meta[name*="mobile-web-app" i]',
  'meta[property^="og:"]',
].join();
const VIEWPORT = 'meta[name="viewport" i]';

/** What a phone gives a page that asks for nothing. */
const DEFAULT_VIEWPORT = 'width=980';

/** Makes the tab look like `page`'s own: title, icon, language, colours and viewport. */
export function mirrorHead(page: Document, frame: HTMLIFrameElement): void {
  const { documentElement: root, head } = document;
  const isPage = page.contentType.includes('html');
  const title = page.title || (isPage ? '' : fileNameOf(page.URL));
  if (document.title !== title) document.title = title;
  frame.title = title || page.URL;
  root.lang = page.documentElement.lang ?? '';
  root.dir = page.dir || 'ltr';
  // It shows between two pages, and past the edge of one.
  root.style.backgroundColor = backgroundOf(page);

  const viewport =
    document.querySelector<HTMLMetaElement>(VIEWPORT) ??
    head.appendChild(Object.assign(document.createElement('meta'), { name: 'viewport' }));
  const wanted = [...page.querySelectorAll<HTMLMetaElement>(VIEWPORT)].at(-1)?.content;
  // A frame is told no safe-area insets, so it must not reach under a notch.
  const content = (wanted ?? DEFAULT_VIEWPORT).replace(/[,\s]*viewport-fit\s*=\s*cover/i, '');
  if (viewport.content !== content) viewport.content = content;

  const copies = [...page.querySelectorAll(TAB_WIDE)].map(copyOf);
  const present = [...document.querySelectorAll(TAB_WIDE)];
  // What is the same stays, or the icon would blink and the manifest be fetched with every page.
  const isAmong = (all: Element[], one: Element): boolean => all.some((x) => x.isEqualNode(one));
  for (const each of present) if (!isAmong(copies, each)) each.remove();
  head.append(...copies.filter((each) => !isAmong(present, each)));
}

function copyOf(element: Element): Element {
  const copy = document.importNode(element);
  if ('href' in element) copy.setAttribute('href', String(element.href));
  return copy;
}

function backgroundOf({ documentElement, body }: Document): string {
  const colours = [documentElement, body].map((each) => each && getComputedStyle(each));
  // A colour that lets light through would be laid on twice.
  return colours.find((style) => style?.backgroundColor.startsWith('rgb('))?.backgroundColor ?? '';
}

/** Calls `listener` whenever `page` changes something that `mirrorHead` reads. */
export function watchHead(page: Document, listener: () => void): void {
  const observer = new MutationObserver(listener);
  observer.observe(page.documentElement, { attributeFilter: ['lang', 'dir', 'class'] });
  const everything = { subtree: true, childList: true, attributes: true, characterData: true };
  if (page.head) observer.observe(page.head, everything);
}
