import { connection, isMetered } from '../../metered.ts';
import type { Copy } from '../../../../core/document.ts';
import { ArrivingBody } from '../../../../peer/transfer/body.ts';
import { askProxy } from '../../../../peer/origin/live-protocol.ts';
import {
  DIRECT_HEADER,
  placeOf,
  vouchedCopy,
  type Origin,
} from '../../../../peer/origin/origin.ts';
import { started, verifiedBlocks } from '../../../../content/blocks.ts';
import type { Bytes } from '../../../../content/bytes.ts';
import type { PublicKey } from '../../../../content/keys.ts';
import { BLOCK_BYTES, type DocumentRecord } from '../../../../content/record.ts';
import { RelayBudget, msUntilRenewal } from './budget.ts';
import { Scavenger, type Ask } from './scavenger.ts';
import type { Relaying } from '../../api/types.ts';
import type { Preferences } from '../../preferences.ts';

/** Headers both ways, and the check of the uplink that follows a failure. */
export const REQUEST_BYTES = 2000;
/** A wrong answer, such as a portal's page, is found out only when a block of it has arrived. */
const WRONG_BYTES = BLOCK_BYTES;

export type Relayed = Copy | 'refused' | 'failed';

interface Manner {
  ageMs?: number;
  /** Present if it is for others. */
  refund?: (unusedBytes: number) => void;
  isBackground: boolean;
}

const isAtOrigin = ({ status, retired }: DocumentRecord): boolean => status === 200 && !retired;

/** A tab's own fetches from the origin. Those for others take the visitor's consent, and have a cap. */
export class Relay {
  readonly scavenger = new Scavenger();
  readonly #origin: Origin;
  readonly #preferences: Preferences;
  #budget: RelayBudget;
  readonly #onChange: () => void;
  /** Each with whether it is for others. */
  readonly #downloads = new Map<AbortController, boolean>();
  #renewal: ReturnType<typeof setTimeout> | undefined;

  /** `onChange` runs whenever `state` may have changed. */
  constructor(origin: Origin, preferences: Preferences, onChange: () => void) {
    this.#origin = origin;
    this.#preferences = preferences;
    this.#budget = new RelayBudget(preferences);
    this.#onChange = onChange;
    connection().addEventListener?.('change', this.#reconsider);
    this.#awaitRenewal();
  }

  get state(): Relaying {
    const choice = this.#preferences.get('relaying');
    if (choice === 'off') return 'off';
    if (choice !== 'on' && isMetered()) return 'ask';
    return this.#budget.leftBytes > REQUEST_BYTES + WRONG_BYTES ? 'on' : 'spent';
  }

  get isWilling(): boolean {
    return this.state === 'on';
  }

  setBudget(bytesADay: number | undefined): void {
    this.#budget = new RelayBudget(this.#preferences, bytesADay);
    this.#onChange();
  }

  /** A yes on Wi-Fi is no yes to spending mobile data. Throws where the choice cannot be kept. */
  choose(on: boolean): void {
    const isConsent = isMetered() || this.#preferences.get('relaying') === 'on';
    this.#preferences.set('relaying', on ? (isConsent ? 'on' : 'unmetered') : 'off');
    this.#reconsider();
  }

  /** The worst case is paid for first, so neither failures nor many at once can pass the cap. */
  async fetch(record: DocumentRecord, ageMs = 0, isBackground = false): Promise<Relayed> {
    if (!this.isWilling || !this.#mayStart(record, isBackground)) return 'refused';
    const refund = this.#budget.reserve(REQUEST_BYTES + record.size + WRONG_BYTES);
    return refund ? this.#start(record, { ageMs, refund, isBackground }) : 'refused';
  }

  /** An essential document. It counts against the scheme's cap on prefetch, and not this one. */
  async fetchForSelf(record: DocumentRecord, isBackground = false): Promise<Relayed> {
    return this.#mayStart(record, isBackground) ? this.#start(record, { isBackground }) : 'refused';
  }

  /** A live site's document. Its record comes first, since that says what the rest will cost. */
  async fetchSealed(site: PublicKey, url: URL): Promise<Relayed> {
    if (!this.isWilling || !this.#budget.reserve(2 * REQUEST_BYTES)) return 'refused';
    const status = await askProxy(this.#origin, site, url, 'current').catch(() => undefined);
    if (!status) return 'failed';
    return status.record ? this.fetch(status.record, status.ageMs) : 'refused';
  }

  close(): void {
    connection().removeEventListener?.('change', this.#reconsider);
    clearTimeout(this.#renewal);
    for (const download of this.#downloads.keys()) download.abort();
  }

  #mayStart(record: DocumentRecord, isBackground: boolean): boolean {
    return isAtOrigin(record) && (!isBackground || this.scavenger.mayTake(record.path));
  }

  async #start(record: DocumentRecord, how: Manner): Promise<Relayed> {
    const { ageMs = 0, refund, isBackground } = how;
    const download = new AbortController();
    if (!isBackground) this.scavenger.giveWay(record.path);
    const arriving = this.#download(record, download, how);
    this.#downloads.set(download, refund !== undefined);
    const blocks = await (isBackground ? setAside(arriving) : started(arriving)).catch(
      () => undefined,
    );
    if (!blocks) return download.signal.aborted ? 'refused' : 'failed';
    return { ...vouchedCopy(record, ageMs), body: new ArrivingBody(record, blocks) };
  }

  async *#download(
    record: DocumentRecord,
    download: AbortController,
    { refund, isBackground }: Manner,
  ): AsyncGenerator<Bytes> {
    const { url, headers } = placeOf(record);
    const request = new AbortController();
    download.signal.addEventListener('abort', () => request.abort());
    // Until something answers, only the request has been spent.
    let unusedBytes = record.size + WRONG_BYTES;
    const ask: Ask = async (range) => {
      if (refund && unusedBytes === 0 && !this.#budget.reserve(REQUEST_BYTES))
        throw new Error('The budget for relaying is spent.');
      const answer = await this.#origin.openDocument(url, {
        headers: { ...headers, ...(range && { range }), [DIRECT_HEADER]: '1' },
        credentials: 'omit',
        // The page that this visitor is reading is no part of a stranger's request.
        referrerPolicy: 'no-referrer',
        cache: 'no-store',
        signal: request.signal,
      });
      unusedBytes = 0;
      return answer;
    };
    async function* whole(): AsyncGenerator<Uint8Array> {
      const { response, chunks } = await ask();
      if (response.status !== 200) throw new Error(`${record.path}: status ${response.status}.`);
      yield* chunks;
    }
    try {
      const job = { record, download, isUrgent: !refund };
      yield* verifiedBlocks(record, isBackground ? this.scavenger.chunks(job, ask) : whole());
      unusedBytes = WRONG_BYTES;
    } finally {
      request.abort();
      this.#downloads.delete(download);
      refund?.(unusedBytes);
      this.#onChange();
    }
  }

  /** Downloads under way end with the consent that they were begun under. */
  readonly #reconsider = (): void => {
    const isRefused = this.state === 'off' || this.state === 'ask';
    for (const [download, isForOthers] of this.#downloads) {
      if (isForOthers ? isRefused : isMetered()) download.abort();
    }
    this.#onChange();
  };

  #awaitRenewal(): void {
    this.#renewal = setTimeout(() => {
      this.#awaitRenewal();
      this.#onChange();
    }, msUntilRenewal());
  }
}

/** Nobody may wait on so slow a download, so it is offered only when whole. Blobs can go to disk. */
async function setAside(arriving: AsyncGenerator<Bytes>): Promise<AsyncGenerator<Bytes>> {
  const blobs: Blob[] = [];
  for await (const block of arriving) blobs.push(new Blob([block]));
  return (async function* () {
    for (let blob; (blob = blobs.shift());) yield new Uint8Array(await blob.arrayBuffer());
  })();
}
