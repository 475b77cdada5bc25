const ownListeners = new WeakSet<object>();

/** Marks a listener to `window.hopcache` as one that outlasts the first page. */
export function own<Listener extends object>(listener: Listener): Listener {
  ownListeners.add(listener);
  return listener;
}

export const isOwn = (listener: object): boolean => ownListeners.has(listener);
