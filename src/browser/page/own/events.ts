/** What a page that has been left must no longer hear. */
const TAB_EVENTS = [
  ...['beforeunload', 'pagehide', 'pageshow', 'unload', 'freeze', 'resume', 'visibilitychange'],
  ...['online', 'offline', 'storage', 'message', 'hashchange', 'focus', 'blur', 'resize'],
];

const tab = new EventTarget();
const relayed = new Set<string>();
let isSiteDeaf = false;

function relay(type: string): void {
  if (relayed.has(type)) return;
  relayed.add(type);
  const pass = (event: Event): void => {
    if (event.target instanceof Element) return;
    if (isSiteDeaf) event.stopImmediatePropagation();
    const { persisted } = event as PageTransitionEvent;
    tab.dispatchEvent(new PageTransitionEvent(type, { persisted }));
  };
  addEventListener(type, pass, true);
}

/** Listens to the window and its document, and goes on doing so after `deafenSite`. */
export function onTabEvent(
  type: string,
  listener: (event: PageTransitionEvent) => unknown,
  options?: AddEventListenerOptions,
): void {
  relay(type);
  tab.addEventListener(type, listener as EventListener, options);
}

export function deafenSite(): void {
  isSiteDeaf = true;
  for (const type of TAB_EVENTS) relay(type);
}
