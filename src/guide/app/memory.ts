/** Two guides can share an origin. */
const PREFIX = `hopcache-guide:${new URL('.', location.href).pathname}:`;

type Name = 'favourites' | 'read' | 'gone' | 'reminder' | 'reminded' | 'programme' | 'draft-2';

/** What an earlier visit or another tab kept. Check its shape. */
export function recall(name: Name): unknown {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + name) ?? 'null');
  } catch {
    return null;
  }
}

/** False where the browser blocks storage, or has none left. */
export function keep(name: Name, value: unknown): boolean {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    // Otherwise a browser that is short of room may clear the whole site.
    if (name === 'favourites') navigator.storage?.persist?.().catch(() => undefined);
    return true;
  } catch {
    return false;
  }
}
