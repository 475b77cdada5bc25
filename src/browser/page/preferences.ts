import { MAX_ZONE_CHARS } from '../../peer/signaling/zone.ts';

type Name = 'missed' | 'pins' | 'prefetched' | 'sharing' | 'relayed' | 'relaying' | 'zone';

/** Small facts about a visitor that outlive the page, in `localStorage`, which may be blocked. */
export class Preferences {
  readonly #prefix: string;

  constructor(root: URL) {
    this.#prefix = `hopcache ${root.pathname} `;
  }

  get(name: Name): string | null {
    try {
      return localStorage.getItem(this.#prefix + name);
    } catch {
      return null;
    }
  }

  /** Throws where storage is blocked or full. */
  set(name: Name, value: string): void {
    localStorage.setItem(this.#prefix + name, value);
  }

  clear(): void {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith(this.#prefix)) localStorage.removeItem(key);
    }
  }

  /** A poster's link can name the part of the venue that it hangs in: `?zone=hall-b`. */
  noteZone(search: string): void {
    const zone = new URLSearchParams(search).get('zone');
    try {
      if (zone) this.set('zone', zone.slice(0, MAX_ZONE_CHARS));
    } catch {
      // Peers are then chosen by their address alone.
    }
  }
}
