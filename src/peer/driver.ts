import { ARRIVING_MS } from '../core/terminal/searches.ts';
import type { Effect, Found, Input, TerminalConfig } from '../core/terminal/boundary.ts';
import type { Copy } from '../core/document.ts';
import { senderOf, type Packet, type TerminalId, type Want } from '../core/terminal/packet.ts';
import type { CacheView } from '../core/terminal/scheme.ts';
import { Terminal } from '../core/terminal/terminal.ts';
import { packetReader } from '../core/terminal/wire.ts';
import type { DocumentRecord } from '../content/record.ts';
import { isLarge, pushedPart, type Body } from './transfer/body.ts';
import { Holdings, type Store } from './transfer/holdings.ts';
import type { IncomingPayload } from './link/inbox.ts';
import { inspectCopy } from './transfer/inspection.ts';
import { LargeDocuments } from './transfer/large/on-demand.ts';
import type { Link } from './link/link.ts';
import { Alarm } from './alarm.ts';
import { Summaries } from './protocols/summaries/summaries.ts';

export type FetchManner = Omit<Extract<Effect, { type: 'fetch' }>, 'type' | 'key'>;

export interface DriverOwner {
  store: Store;
  /** From the current catalogue, or sealed. */
  record(key: string): DocumentRecord | undefined;
  hasUplink(): boolean;
  /** Never rejects. */
  fetch(key: string, how: FetchManner): Promise<Copy | undefined>;
  hurry?(key: string): void;
  /** With a key, that document's bytes are about to be written. */
  cacheChanged(added?: string): void;
}

export interface Asker {
  /** A holder has answered, and the document should follow. */
  promise(): void;
  respond(answer: { found: Found; body: Body } | undefined): void;
}

/** Runs a terminal in real time: links and timers become its inputs, and its effects are done. */
export class Driver {
  readonly links = new Map<TerminalId, Link>();
  /** When a link last came up, by `performance.now()`. */
  linkedAt = -Infinity;
  readonly summaries = new Summaries(
    () => this.cache.entries.values(),
    (key) => this.#owner.record(key)?.seal !== undefined,
  );
  readonly large: LargeDocuments;
  readonly #terminal: Terminal;
  readonly #holdings: Holdings;
  readonly #owner: DriverOwner;
  readonly #readPacket: (data: unknown) => Packet | undefined;
  readonly #askers = new Map<number, Asker>();
  readonly #inputs: Input[] = [];
  #nextRequest = 0;
  readonly #alarm = new Alarm(() => this.handle({ type: 'wake' }));
  #isStopped = false;

  constructor(config: TerminalConfig, owner: DriverOwner) {
    this.#terminal = new Terminal(config);
    this.#owner = owner;
    this.#readPacket = packetReader(config.scheme);
    this.#holdings = new Holdings(owner.store, (key, version) =>
      this.handle({ type: 'invalid', key, version }),
    );
    this.large = new LargeDocuments(config, {
      ...owner,
      links: this.links,
      cache: this.cache,
      holdings: this.#holdings,
    });
  }

  get cache(): CacheView {
    return this.#terminal.cache;
  }

  get isStopped(): boolean {
    return this.#isStopped;
  }

  /** An input that an effect causes waits until the earlier effects are done. */
  handle(input: Input): void {
    const inputs = this.#inputs;
    if (this.#isStopped || inputs.push(input) > 1) return;
    try {
      for (const next of inputs) {
        for (const effect of this.#terminal.handle(Date.now(), next)) this.#perform(effect);
        if (next.type === 'obtained') this.#readAhead(next.copy.key);
      }
    } finally {
      inputs.length = 0;
      this.#alarm.set(this.#terminal.wakeAt, Date.now());
    }
  }

  request(key: string, want: Want, asker: Asker): void {
    const request = this.#nextRequest++;
    this.#askers.set(request, asker);
    this.handle({ type: 'request', request, key, want });
  }

  setLink(link: Link, up: boolean): void {
    if (up) this.links.set(link.neighbour, link);
    else this.links.delete(link.neighbour);
    if (up) this.linkedAt = performance.now();
    this.handle({ type: 'link', neighbour: link.neighbour, up });
  }

  receive(link: Link, data: unknown, payload: IncomingPayload | undefined): void {
    const packet = this.#readPacket(data);
    if (!packet || senderOf(packet) !== link.neighbour || !packet.copy !== !payload) {
      return link.close('bad-packet');
    }
    const { copy } = packet;
    if (!copy || !payload) return this.handle({ type: 'packet', packet });
    const record = this.#owner.record(copy.key);
    // With the origin there to ask, a wrong clock costs only a fetch. Without, the neighbour's word must do.
    const signedAt = this.#owner.hasUplink() ? record?.seal?.signedAt : undefined;
    const arriving = setInterval(() => {
      this.handle({
        type: 'arriving',
        key: copy.key,
        neighbour: link.neighbour,
        isMoving: link.isMoving,
      });
    }, ARRIVING_MS / 4);
    void inspectCopy(link, { ...packet, copy }, payload, {
      record,
      leastAgeMs: signedAt === undefined ? 0 : Date.now() - signedAt,
      remote: (...what) => this.large.remote(packet, ...what),
      stalled: () => this.handle({ type: 'stalled', neighbour: link.neighbour }),
    })
      .finally(() => clearInterval(arriving))
      .then((inspected) => inspected && this.handle({ type: 'packet', packet: inspected }));
  }

  /** Resolves when the store has caught up with what the terminal decided about a document. */
  saved(key: string): Promise<unknown> {
    return this.#holdings.saved(key);
  }

  stop(): void {
    this.#isStopped = true;
    this.#alarm.clear();
    this.summaries.stop();
    this.large.stop();
    this.#holdings.saveAll();
  }

  #perform(effect: Effect): void {
    switch (effect.type) {
      case 'send':
        if (this.#send(this.links.get(effect.to), effect.packet)) return;
        return this.handle({ type: 'undelivered', to: effect.to, packet: effect.packet });
      case 'broadcast':
        for (const [id, link] of this.links) {
          if (!effect.packet.path.includes(id)) this.#send(link, effect.packet);
        }
        return;
      case 'write':
        this.#holdings.write(effect.entry, effect.copy.body as Body | undefined);
        this.summaries.holdingsChanged();
        return this.#owner.cacheChanged(effect.copy.body ? effect.entry.key : undefined);
      case 'update':
        return this.#holdings.update(effect.entry);
      case 'remove':
        this.#holdings.remove(effect.key, effect.version);
        this.summaries.holdingsChanged();
        return this.#owner.cacheChanged();
      case 'fetch':
        return void this.#fetch(effect);
      case 'hurry':
        return this.#owner.hurry?.(effect.key);
      case 'drop':
        return this.links.get(effect.neighbour)?.closeIfAwake('useless');
      case 'promise':
        return this.#askers.get(effect.request)?.promise();
      case 'respond': {
        const { request, found } = effect;
        const body = found && this.#bodyOf(found.copy);
        this.#askers.get(request)?.respond(body && { found, body });
        this.#askers.delete(request);
      }
    }
  }

  #send(link: Link | undefined, packet: Packet): boolean {
    if (!link) return false;
    if (!packet.copy) {
      const isSent = link.outbox.send({ type: 'packet', packet });
      this.#anticipate(packet);
      return isSent;
    }
    const body = this.#bodyOf(packet.copy);
    if (!body) return false;
    const bare = { ...packet, copy: { ...packet.copy, body: undefined } };
    if (isLarge(body.record) && packet.copy.body && packet.path.length === 1) this.large.lend(body);
    const { size, end } = pushedPart(body.record);
    const contentType = body.record.headers['content-type'];
    return link.outbox.sendWith(
      { size, contentType, read: () => body.read(0, end) },
      (payload) => ({
        type: 'packet',
        packet: bare,
        payload,
        sealed: body.record.seal && body.record,
      }),
    );
  }

  /** A terminal that answers a query for a document that it holds is likely to be asked for it. */
  #anticipate({ message: { query }, path }: Packet): void {
    if (!query || path.length > 1) return;
    if (query.want === 'stale' || this.cache.fresh(query.key)) this.#readAhead(query.key);
  }

  #readAhead(key: string): void {
    const record = this.#owner.record(key);
    if (record && this.cache.entries.get(key)?.version === record.version) {
      this.#holdings.readAhead(record);
    }
  }

  /** Undefined if the copy has been superseded. */
  #bodyOf({ key, version, body }: Copy): Body | undefined {
    const record = this.#owner.record(key);
    if (record?.version !== version) return undefined;
    return (body as Body | undefined) ?? this.#holdings.body(record);
  }

  async #fetch({ key, ...how }: Extract<Effect, { type: 'fetch' }>): Promise<void> {
    this.handle({ type: 'fetched', key, copy: await this.#owner.fetch(key, how) });
  }
}
