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
  readonly documents: readonly Listed[];
  readonly bytes: number;
  readonly #positions: Map<string, number>;

  constructor(number: number, documents: readonly Listed[]) {
    this.number = number;
    this.documents = documents;
    this.bytes = documents.reduce((sum, { size }) => sum + size, 0);
    this.#positions = new Map(documents.map(({ key }, position) => [key, position]));
  }

  positionOf(key: string): number | undefined {
    return this.#positions.get(key);
  }

  get(key: string): Listed | undefined {
    const position = this.#positions.get(key);
    return position === undefined ? undefined : this.documents[position];
  }
}
