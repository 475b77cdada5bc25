/** What the catalogue says of one document. */
export interface Listed {
  readonly key: string;
  readonly size: number;
  /** Absent where the catalogue only names documents, and a TTL alone ends a copy. */
  readonly version?: string | undefined;
  /** The publisher wants it on every phone. */
  readonly essential: boolean;
}

/** The catalogue, as a scheme sees it. Terminals with the same number have the same order. */
export class SiteIndex {
  readonly number: number;
  #documents: readonly Listed[] | (() => readonly Listed[]);
  #positions: Map<string, number> | undefined;
  #essentials: Map<string, Listed> | undefined;

  /** A function is called on first use, so a scheme that never looks pays nothing. */
  constructor(number: number, documents: readonly Listed[] | (() => readonly Listed[])) {
    this.number = number;
    this.#documents = documents;
  }

  get documents(): readonly Listed[] {
    if (typeof this.#documents === 'function') this.#documents = this.#documents();
    return this.#documents;
  }

  get essentials(): ReadonlyMap<string, Listed> {
    const marked = (): Listed[] => this.documents.filter(({ essential }) => essential);
    return (this.#essentials ??= new Map(marked().map((listed) => [listed.key, listed])));
  }

  positionOf(key: string): number | undefined {
    this.#positions ??= new Map(this.documents.map(({ key }, position) => [key, position]));
    return this.#positions.get(key);
  }

  get(key: string): Listed | undefined {
    const position = this.positionOf(key);
    return position === undefined ? undefined : this.documents[position];
  }
}
