import type { MembershipEffect, MembershipInput } from '../../core/membership/boundary.ts';
import { DORMANT } from '../../core/membership/limits.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import { ConnectionRefused } from '../link/connection-limit.ts';
import { introduce } from '../link/introduce.ts';
import type { Connection } from '../link/peer-channel.ts';
import { EndpointChannel } from '../link/endpoint/channel.ts';
import type { Credentials, Endpoint } from '../link/endpoint/sdp.ts';
import { readDescription, writeDescription } from './description.ts';

/** ICE gives up on a far end after 15 s, and Firefox cannot use the connection again. */
const CALL_MS = 20_000;
/** A browser looks a far end's multicast name up once for each call, and that query can be lost. */
const REPEAT_MS = [1100, 3300];

/** All that it takes to build our end of a dormant connection again. */
export interface DormantRow {
  serial: number;
  id: TerminalId;
  /** On the wall clock. */
  madeAt: number;
  /** Made for this connection alone, so it identifies the visitor to nobody else. */
  certificate: RTCCertificate;
  own: Credentials;
  isOfferer: boolean;
  /** The far end's description. */
  far: string;
}

/** No promise here rejects. What cannot be stored lasts as long as the page. */
export interface DormantStore {
  read(): Promise<DormantRow[]>;
  write(row: DormantRow): Promise<unknown>;
  remove(serial: number): void;
  clear(): void;
}

interface End {
  /** Absent while it is only a row. */
  channel?: EndpointChannel | undefined;
  /** Until the answer has come, it lacks `far`. */
  row?: DormantRow;
  isCallable: boolean;
  isRebuilt?: boolean;
  isWhole?: boolean;
}

type Effect = Exclude<Extract<MembershipEffect, { serial: number }>, { type: 'attach' }>;

/** Does membership's dormant connections with a browser's WebRTC. */
export class DormantConnections {
  /** Firefox fails a connection that has had no candidate for 5 s, so there an end is only stored. */
  readonly dormancy = 'mozInnerScreenX' in globalThis ? 'calls' : 'waits';
  /** Whether the stored ones are still being read. */
  isRestoring = false;
  readonly #ends = new Map<number, End>();
  readonly #ownId: TerminalId;
  #store: DormantStore | undefined;
  #tell: (input: MembershipInput) => void = () => undefined;
  /** False once the browser has refused to take ICE credentials from us. */
  #mayRebuild = true;
  #hasRestored = false;

  constructor(ownId: TerminalId, store: DormantStore) {
    this.#ownId = ownId;
    this.#store = store;
  }

  get count(): number {
    return [...this.#ends.values()].filter(({ isWhole }) => isWhole).length;
  }

  /** When sharing comes on. The first time, it takes up what an earlier page stored. */
  async start(tell: (input: MembershipInput) => void): Promise<void> {
    this.#tell = tell;
    if (this.#hasRestored) return;
    this.#hasRestored = this.isRestoring = true;
    const rows = (await this.#store?.read()) ?? [];
    if (!this.isRestoring) return;
    this.isRestoring = false;
    const connections = rows
      .sort((one, other) => one.madeAt - other.madeAt)
      .flatMap((row, at) => {
        const { serial, id, madeAt } = row;
        const ageMs = Math.abs(Date.now() - madeAt);
        if (!(ageMs < DORMANT.lifeMs) || at < rows.length - DORMANT.most)
          return (this.#store?.remove(serial), []);
        this.#ends.set(serial, { row, isCallable: true, isRebuilt: true, isWhole: true });
        return { serial, id, ageMs };
      });
    if (connections.length > 0) tell({ type: 'restored', connections });
  }

  /** When sharing goes off, nothing of them is kept. */
  forget(): void {
    this.isRestoring = false;
    this.#store?.clear();
  }

  /** The page is going, or no longer leads. What is stored stays, for the next. */
  release(): void {
    this.isRestoring = false;
    this.#store = undefined;
  }

  perform(effect: Effect): void {
    const { serial } = effect;
    if (effect.type === 'discard') return this.take(serial)?.close();
    if (effect.type === 'prepare') this.#ends.set(serial, { isCallable: effect.isCallable });
    const end = this.#ends.get(serial);
    if (!end) return;
    // A stored end that there is no room to build can still be built at the next call.
    this.#work(end, effect).catch(
      (error) => (error instanceof ConnectionRefused && end.isWhole) || this.#lose(serial, end),
    );
  }

  /** Gives up an end: to a link if it has opened, or else to be closed. */
  take(serial: number): Connection | undefined {
    const end = this.#ends.get(serial);
    if (this.#ends.delete(serial) && end?.isCallable) this.#store?.remove(serial);
    return end?.channel;
  }

  #work(end: End, effect: Effect): Promise<void> {
    if (effect.type === 'prepare') return this.#prepare(end, effect);
    if (effect.type === 'complete') return this.#complete(end, effect.answer);
    return this.#activate(effect.serial, end);
  }

  async #prepare(
    end: End,
    { serial, id, offer }: Extract<Effect, { type: 'prepare' }>,
  ): Promise<void> {
    const far = offer === undefined ? undefined : readDescription(offer);
    const key = { name: 'ECDSA', namedCurve: 'P-256', expires: 2 * DORMANT.lifeMs };
    const certificate = await RTCPeerConnection.generateCertificate(key);
    if (this.#ends.get(serial) !== end) return;
    const channel = this.#open(serial, end, certificate);
    const endpoint = await (far ? channel.answer(far) : channel.offer());
    const own = { ufrag: endpoint.ufrag, password: endpoint.password };
    end.row = {
      serial,
      id,
      madeAt: Date.now(),
      certificate,
      own,
      isOfferer: !far,
      far: offer ?? '',
    };
    if (far) await this.#keep(end, end.row);
    // Nobody may call an end that is about to be closed.
    const addresses = this.dormancy === 'waits' ? endpoint.addresses : [];
    this.#tell({
      type: 'prepared',
      serial,
      description: writeDescription({ ...endpoint, addresses }),
    });
  }

  async #complete(end: End, answer: string): Promise<void> {
    const { channel, row } = end;
    if (!channel || !row) throw new Error('An answer came before its offer.');
    await channel.complete(readDescription(answer));
    await this.#keep(end, Object.assign(row, { far: answer }));
    // The count has changed.
    this.#tell({ type: 'wake' });
  }

  async #keep(end: End, row: DormantRow): Promise<void> {
    if (this.dormancy === 'calls') {
      end.isRebuilt = true;
      end.channel?.close();
    }
    if (end.isCallable && this.#mayRebuild && this.#ends.get(row.serial) === end)
      await this.#store?.write(row);
    end.isWhole = true;
  }

  async #activate(serial: number, end: End): Promise<void> {
    const { row } = end;
    if (!row?.far) return;
    const far = readDescription(row.far);
    if (end.channel) return this.#call(serial, end.channel, far);
    if (!this.#mayRebuild)
      throw new Error('This browser does not let a page choose ICE credentials.');
    const channel = this.#open(serial, end, row.certificate);
    if (this.dormancy === 'calls')
      this.#ifUnanswered(serial, channel, CALL_MS, () => channel.close());
    await channel.restore(row.own, far, row.isOfferer).catch((error: Error) => {
      if (error.name === 'InvalidModificationError') this.#mayRebuild = false;
      throw error;
    });
    this.#call(serial, channel, far);
  }

  #call(serial: number, channel: EndpointChannel, far: Endpoint): void {
    channel.call(far);
    for (const ms of REPEAT_MS) this.#ifUnanswered(serial, channel, ms, () => channel.call(far));
  }

  /** Acts after `ms`, unless the channel has become a link or been given up by then. */
  #ifUnanswered(serial: number, channel: EndpointChannel, ms: number, act: () => void): void {
    setTimeout(() => this.#ends.get(serial)?.channel === channel && act(), ms);
  }

  /** It gets no ICE server, or each would keep that server busy for as long as it waits. */
  #open(serial: number, end: End, certificate: RTCCertificate): EndpointChannel {
    const channel = (end.channel = new EndpointChannel({
      iceServers: [],
      certificates: [certificate],
    }));
    introduce(channel, this.#ownId, {
      named: (id) => this.#tell({ type: 'opened', serial, id }),
      closed: () => (end.isRebuilt ? (end.channel = undefined) : this.#lose(serial, end)),
    });
    return channel;
  }

  #lose(serial: number, end: End): void {
    if (this.#ends.get(serial) === end) this.#tell({ type: 'dormant-lost', serial });
  }
}
