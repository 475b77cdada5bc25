/** Small facts about a visitor that outlive the page, in `localStorage`, which may be blocked. */
export class Preferences {
  readonly #prefix: string;

  constructor(root: URL) {
    this.#prefix = `hopcache ${root.pathname} `;
  }

  get(name: 'sharing' | 'relayed' | 'relaying'): string | null {
    try {
      return localStorage.getItem(this.#prefix + name);
    } catch {
      return null;
    }
  }

  /** Throws where storage is blocked or full. */
  set(name: 'sharing' | 'relayed' | 'relaying', value: string): void {
    localStorage.setItem(this.#prefix + name, value);
  }
}
