/** Runs in the page. A page under Playwright or in a frame is always visible, so this plays the change. */
export function setHidden(isHidden: boolean): void {
  const hidden = { hidden: true, visibilityState: 'hidden' };
  for (const [name, value] of Object.entries(hidden)) {
    if (isHidden) Object.defineProperty(document, name, { value, configurable: true });
    else Reflect.deleteProperty(document, name);
  }
  document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
}
