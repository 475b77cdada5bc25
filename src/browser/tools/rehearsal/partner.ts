import * as v from 'valibot';
import { fromBase64Url, sha256, toBase64Url, concat, type Bytes } from '../../../content/bytes.ts';
import type { Link } from '../../../peer/link/link.ts';
import type { Peer } from '../../../peer/peer.ts';
import type { LinkProtocol } from '../../../peer/protocols/table.ts';
import type { RehearsalHooks } from '../../bridge/rehearsal.ts';

const PIECES = 32;
const PIECE_BYTES = 8192;
export const FILE_BYTES = PIECES * PIECE_BYTES;
/** A stranger could ask for the test file again and again. */
const MAX_FILES = 5;

const message = v.variant('kind', [
  v.object({ kind: v.picklist(['ping', 'pong']), at: v.number() }),
  v.object({ kind: v.literal('want') }),
  v.object({ kind: v.literal('piece'), bytes: v.pipe(v.string(), v.regex(/^[\w-]{0,11000}$/)) }),
  v.object({ kind: v.literal('end'), digest: v.string() }),
]);
type Message = v.InferOutput<typeof message>;

const send = (link: Link, body: Message): void =>
  void link.outbox.send({ type: 'rehearsal', body });

/** The other phone, as this one's peer reaches it. Only a page of the rehearsal answers. */
export class Partner implements RehearsalHooks {
  readonly protocol: LinkProtocol = {
    handlers: { rehearsal: (link, { body }) => void this.#receive(link, body) },
  };
  /** Seeds are kept out until their own step, or they would stand in for the other phone. */
  allowsSeeds = false;
  /** Whether the peer has wanted to dial one, and so knows of one. */
  knowsSeed = false;
  #peer: Peer | undefined;
  #seeds = { size: 0 };
  /** The link that last answered, and when the question that it answered was asked. */
  #answer: { link: Link; askedAt: number } | undefined;
  #download: { link: Link; pieces: Bytes[]; isWhole?: boolean } | undefined;
  #filesSent = 0;

  readonly mayDial = (): boolean => ((this.knowsSeed = true), this.allowsSeeds);

  attach(peer: Peer, seeds: { readonly size: number }): void {
    [this.#peer, this.#seeds] = [peer, seeds];
  }

  get hasSeed(): boolean {
    return this.#seeds.size > 0;
  }

  /** Tries every way back into the mesh again. */
  retry(): void {
    this.#peer?.checkNetwork();
  }

  /** Asks on every link. A link that only seems to be open gives no answer. */
  hasAnswered(since: number): boolean {
    for (const link of this.#peer?.driver.links.values() ?? [])
      send(link, { kind: 'ping', at: performance.now() });
    return (this.#answer?.askedAt ?? -1) >= since;
  }

  /** The result says whether the file has come whole, and is undefined until its end has come. */
  fetchFile(): () => boolean | undefined {
    const link = this.#answer?.link;
    const download = (this.#download = link && { link, pieces: [] });
    if (link) send(link, { kind: 'want' });
    return () => (download === this.#download ? this.#download?.isWhole : false);
  }

  async #receive(link: Link, body: unknown): Promise<void> {
    const { success, output } = v.safeParse(message, body);
    if (!success) return;
    const download = this.#download?.link === link ? this.#download : undefined;
    if (output.kind === 'ping') send(link, { kind: 'pong', at: output.at });
    else if (output.kind === 'pong') this.#answer = { link, askedAt: output.at };
    else if (output.kind === 'want' && this.#filesSent++ < MAX_FILES) await this.#sendFile(link);
    else if (output.kind === 'piece' && download && download.pieces.length < PIECES)
      download.pieces.push(fromBase64Url(output.bytes));
    else if (output.kind === 'end' && download)
      download.isWhole = (await sha256(concat(download.pieces))) === output.digest;
  }

  async #sendFile(link: Link): Promise<void> {
    const pieces = Array.from({ length: PIECES }, () =>
      crypto.getRandomValues(new Uint8Array(PIECE_BYTES)),
    );
    for (const piece of pieces) send(link, { kind: 'piece', bytes: toBase64Url(piece) });
    send(link, { kind: 'end', digest: await sha256(concat(pieces)) });
  }
}
