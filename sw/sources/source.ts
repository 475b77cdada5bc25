import type { Provenance } from '../../src/browser/bridge/protocol.ts';
import type { Fetch } from '../../src/peer/origin/origin.ts';
import type { Bytes } from '../../src/content/bytes.ts';
import type { DocumentRecord } from '../../src/content/record.ts';
import type { SealedRecord } from '../../src/content/seal.ts';

/** Keeps the worker running for work that outlasts the response. The work must never reject. */
export type KeepAlive = (work: Promise<unknown>) => void;

/** A document that some fetch needs, from block `first` on. */
export interface BlockRequest {
  record: DocumentRecord;
  first: number;
  /** The block after the last that is needed, if the document goes on. */
  end?: number | undefined;
  /** The response may replace the leader's own page. */
  isNavigation?: boolean;
  /** For its place in the leader's queue. */
  request?: Request;
  fetch?: Fetch | undefined;
  keepAlive: KeepAlive;
}

/** A place that has the document, and has already given its first verified block. */
export interface Source extends Provenance {
  ttlMs: number;
  blocks: AsyncGenerator<Bytes>;
  /** The scheme's word for how the holder was found. */
  via?: string | undefined;
  /** Where no catalogue lists the document. */
  record?: SealedRecord | undefined;
  /** The origin vouched for an expired copy, and sent no bytes. */
  isRevalidated?: boolean;
}
