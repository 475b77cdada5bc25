import type { TerminalId } from '../../core/terminal/packet.ts';
import { utf8 } from '../../content/bytes.ts';
import { WIRE_FORMAT } from '../link/messages.ts';
import type { Identity } from '../link/link.ts';
import type { Connection } from '../link/peer-channel.ts';
import type { SiteConfig } from '../../content/site-config.ts';
import { CODE_LIFE_MS, digest, readCode, writeCode, type Code } from './code.ts';
import { PairingError, type PairingErrorCode } from './errors.ts';
import { EndpointChannel } from '../link/endpoint/channel.ts';
import type { Endpoint } from '../link/endpoint/sdp.ts';

export { PairingError, type PairingErrorCode };

/** Once both codes are in, a link takes under a second. Chromium itself gives up after 15 s. */
const CONNECT_MS = 12_000;
/** A browser allows few connections, so a further code puts an end to the oldest. */
const MAX_WAITING = 4;

export interface PairingOptions {
  own: Identity;
  iceServers: SiteConfig['iceServers'];
  /** Takes over a channel that has just opened. */
  adopt(connection: Connection, neighbourId: TerminalId): void;
}

/** A code of ours whose channel has not opened yet. */
interface Attempt {
  kind: Code['kind'];
  channel: EndpointChannel;
  code: Promise<string>;
  /** Known once the far end's code has been read. */
  neighbour?: TerminalId;
  timer: ReturnType<typeof setTimeout>;
  /** Tells `accept` how it ended. */
  onEnd?: (failure?: PairingErrorCode) => void;
}

/** Links two terminals with no server: one shows an invite, and the other a reply. */
export class Pairing {
  readonly #options: PairingOptions;
  readonly #stamp: Pick<Code, 'site' | 'dialect' | 'id'>;
  /** By the invite's serial, oldest first. */
  readonly #waiting = new Map<number, Attempt>();
  readonly #used = new Set<number>();

  constructor(options: PairingOptions) {
    const { site, scheme, id } = options.own;
    this.#options = options;
    this.#stamp = {
      site: digest(utf8(site)),
      dialect: digest(utf8(`${WIRE_FORMAT} ${scheme}`)),
      id,
    };
  }

  async invite(): Promise<string> {
    const [serial = 0] = crypto.getRandomValues(new Uint32Array(1));
    return this.#begin('invite', serial, (channel) => channel.offer()).code;
  }

  /** Reading an invite again, while its reply still waits, gives the same reply. */
  async join(invite: string): Promise<string> {
    const { serial, id, endpoint } = this.#read(invite, 'invite');
    const answer = async (channel: EndpointChannel): Promise<Endpoint> => {
      const own = await channel.answer(endpoint);
      // At once, although the reply is not scanned yet: with nobody to call, Firefox gives up in 5 s.
      channel.call(endpoint);
      return own;
    };
    const attempt = this.#waiting.get(serial) ?? this.#begin('reply', serial, answer, id);
    return attempt.code;
  }

  /** Resolves once the channel is open and adopted. A code that is refused spoils no invite. */
  async accept(reply: string): Promise<void> {
    const { serial, id, endpoint } = this.#read(reply, 'reply');
    const attempt = this.#waiting.get(serial);
    if (attempt?.kind !== 'invite') throw new PairingError('old');
    if (attempt.neighbour) throw new PairingError('used');
    attempt.neighbour = id;
    clearTimeout(attempt.timer);
    attempt.timer = setTimeout(() => this.#end(serial, 'unreachable'), CONNECT_MS);
    attempt.channel.complete(endpoint).then(
      () => attempt.channel.call(endpoint),
      () => this.#end(serial, 'unsupported'),
    );
    const failure = await new Promise<PairingErrorCode | undefined>((resolve) => {
      attempt.onEnd = resolve;
    });
    if (failure) throw new PairingError(failure);
  }

  /** Ends what is under way. Links that were made belong to whoever adopted them. */
  close(): void {
    for (const serial of this.#waiting.keys()) this.#end(serial, 'cancelled');
  }

  #read(text: string, kind: Code['kind']): Code {
    const code = readCode(text);
    if (code.site !== this.#stamp.site) throw new PairingError('other-site');
    if (code.dialect !== this.#stamp.dialect) throw new PairingError('other-version');
    if (code.id === this.#stamp.id) throw new PairingError('own-code');
    if (code.kind !== kind) {
      throw new PairingError(kind === 'invite' ? 'not-an-invite' : 'not-a-reply');
    }
    if (this.#used.has(code.serial)) throw new PairingError('used');
    return code;
  }

  #begin(
    kind: Code['kind'],
    serial: number,
    negotiate: (channel: EndpointChannel) => Promise<Endpoint>,
    neighbour?: TerminalId,
  ): Attempt {
    const [oldest = 0] = this.#waiting.keys();
    if (this.#waiting.size >= MAX_WAITING) this.#end(oldest, 'cancelled');
    const channel = this.#connect();
    const code = negotiate(channel)
      .then((endpoint) => writeCode({ kind, serial, endpoint, ...this.#stamp }))
      .catch((cause: unknown) => {
        channel.close();
        if (cause instanceof PairingError) throw cause;
        const isClosed = (cause as Error).name === 'AbortError';
        throw new PairingError(isClosed ? 'cancelled' : 'unsupported', { cause });
      });
    const timer = setTimeout(() => this.#end(serial, 'old'), CODE_LIFE_MS);
    const attempt = { kind, channel, code, neighbour, timer };
    this.#waiting.set(serial, attempt);
    channel.listen({
      open: () => this.#end(serial),
      close: () => this.#end(serial, 'unreachable'),
      segment: () => undefined,
      drain: () => undefined,
    });
    return attempt;
  }

  #connect(): EndpointChannel {
    try {
      return new EndpointChannel({ iceServers: this.#options.iceServers });
    } catch (cause) {
      throw new PairingError('unsupported', { cause });
    }
  }

  #end(serial: number, failure?: PairingErrorCode): void {
    const attempt = this.#waiting.get(serial);
    if (!attempt) return;
    this.#waiting.delete(serial);
    clearTimeout(attempt.timer);
    if (failure || !attempt.neighbour) {
      attempt.channel.close();
    } else {
      this.#used.add(serial);
      this.#options.adopt(attempt.channel, attempt.neighbour);
    }
    attempt.onEnd?.(failure);
  }
}
