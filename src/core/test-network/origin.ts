import type { Copy } from '../document.ts';

export const DOCUMENT_BYTES = 1000;
export const DOCUMENT_TTL_MS = 3_600_000;

export type Facts = Partial<Pick<Copy, 'size' | 'ttlMs' | 'ageMs' | 'unchangedMs'>>;

/** Stands for the bytes, so that a body can be checked against the copy that names it. */
export const bodyOf = ({ key, version }: Pick<Copy, 'key' | 'version'>): string =>
  `${key} ${version}`;

/** A site that has every document, at version `v1` until it is published again. */
export class Origin {
  state: 'up' | 'down' | 'hanging' = 'up';
  delayMs = 20;
  /** The key of every fetch that a gateway began. */
  readonly fetches: string[] = [];
  /** Every copy that it has answered a gateway with. */
  readonly served: { at: number; key: string; version: string }[] = [];
  readonly #documents = new Map<string, { edition: number; facts: Facts }>();

  /** Sets a document's size or TTL. Each call after the first makes a new version. */
  publish(key: string, facts: Facts = {}): void {
    const known = this.#documents.get(key);
    const edition = (known?.edition ?? 0) + 1;
    this.#documents.set(key, { edition, facts: { ...known?.facts, ...facts } });
  }

  copy(key: string): Copy {
    if (!this.#documents.has(key)) this.publish(key);
    const { edition, facts } = this.#documents.get(key) ?? {};
    const name = { key, version: `v${edition}` };
    const usual = { size: DOCUMENT_BYTES, ttlMs: DOCUMENT_TTL_MS, ageMs: 0 };
    return { ...name, ...usual, ...facts, body: bodyOf(name) };
  }
}
