import { POSTER_FRAGMENT } from '../../peer/dial/poster-link.ts';
import { MAX_ZONE_CHARS } from '../../peer/signaling/zone.ts';

type Name =
  | 'missed'
  | 'pins'
  | 'prefetched'
  | 'sharing'
  | 'relayed'
  | 'relaying'
  | 'zone'
  | 'poster'
  | 'seeds';

/** Room for the most addresses that a link may name. */
const MAX_POSTER_CHARS = 600;

/** Small facts about a visitor that outlive the page, in `localStorage`, which may be blocked. */
export class Preferences {
  readonly #prefix: string;
  #posterSeeds = '';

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

  /** False unless this is the fragment of a seed's poster. */
  notePoster(hash: string): boolean {
    if (!hash.startsWith(POSTER_FRAGMENT)) return false;
    const [addresses = ''] = hash.slice(POSTER_FRAGMENT.length).split('&');
    this.noteZone(hash);
    this.#posterSeeds = addresses.slice(0, MAX_POSTER_CHARS);
    try {
      this.set('poster', this.#posterSeeds);
    } catch {
      // The addresses then serve only if this page leads.
    }
    return true;
  }

  /** The addresses on the poster that was scanned last, in any tab. They are given only once. */
  takePosterSeeds(): string[] {
    const stored = this.get('poster');
    const text = stored ?? this.#posterSeeds;
    this.#posterSeeds = '';
    if (stored !== null) localStorage.removeItem(`${this.#prefix}poster`);
    return text ? text.split(',') : [];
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
