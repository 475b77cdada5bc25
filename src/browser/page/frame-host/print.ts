/**
 * A browser prints a frame as one screenful. The keys print the page itself. The browser's menu
 * can print only the host, which for that moment holds a copy of the page.
 */
export function printAsPage(frame: HTMLIFrameElement): void {
  let undo: (() => void) | undefined;
  addEventListener('beforeprint', () => {
    const page = frame.contentDocument;
    if (page?.body && frame.style.visibility !== 'hidden') undo ??= standIn(page, frame);
  });
  addEventListener('afterprint', () => {
    undo?.();
    undo = undefined;
  });
}

export function printOnKeys(view: Window): void {
  view.addEventListener('keydown', (press) => {
    const { key, ctrlKey, metaKey, shiftKey, altKey, defaultPrevented } = press;
    const isCommand = /Mac|iP/.test(navigator.platform) ? metaKey : ctrlKey;
    if (key !== 'p' || !isCommand || shiftKey || altKey || defaultPrevented) return;
    press.preventDefault();
    view.print();
  });
}

function standIn(page: Document, frame: HTMLIFrameElement): () => void {
  const root = document.documentElement;
  const own = { root: root.cloneNode() as Element, sheets: [...document.adoptedStyleSheets] };
  const body = copyOf(page.body);
  copyAttributes(page.documentElement, root);
  const hidden = [document.body, frame].map(({ style }) => ({ style, was: style.cssText }));
  // The frame of the worker's host is in the body, and lives on while it is not displayed.
  for (const { style } of hidden) style.setProperty('display', 'none', 'important');
  document.body.before(body);
  document.adoptedStyleSheets = [...page.styleSheets, ...page.adoptedStyleSheets].map((sheet) => {
    const copy = new CSSStyleSheet();
    copy.replaceSync(textOf(sheet, page.baseURI));
    return copy;
  });
  return () => {
    body.remove();
    document.adoptedStyleSheets = own.sheets;
    copyAttributes(own.root, root);
    for (const { style, was } of hidden) style.cssText = was;
  };
}

function copyAttributes(from: Element, to: Element): void {
  for (const name of to.getAttributeNames()) to.removeAttribute(name);
  for (const each of from.attributes) to.setAttributeNode(each.cloneNode() as Attr);
}

/** A clone has no drawing in its canvases, and no choice in its lists. Its scripts do not run. */
function copyOf(body: HTMLElement): HTMLElement {
  const copy = document.importNode(body, true);
  const twins = copy.querySelectorAll('canvas, select');
  body.querySelectorAll('canvas, select').forEach((original, at) => {
    const twin = twins[at];
    if (twin instanceof HTMLSelectElement) twin.value = (original as HTMLSelectElement).value;
    else if (twin instanceof HTMLCanvasElement && twin.width * twin.height > 0) {
      twin.getContext('2d')?.drawImage(original as HTMLCanvasElement, 0, 0);
    }
  });
  return copy;
}

/** As text, since a linked sheet would arrive after the printing. */
function textOf(sheet: CSSStyleSheet | null, base: string): string {
  if (!sheet || sheet.disabled) return '';
  const absolute = (_: string, url: string): string =>
    `url("${new URL(url, sheet.href ?? base).href}")`;
  try {
    const rules = [...sheet.cssRules].map((rule) =>
      'styleSheet' in rule
        ? textOf((rule as CSSImportRule).styleSheet, base)
        : rule.cssText.replace(/url\("(?!#|data:)([^"]*)"\)/g, absolute),
    );
    return `@media ${sheet.media.mediaText || 'all'}{${rules.join('\n')}}`;
  } catch {
    // Another site's sheet cannot be read.
    return '';
  }
}
