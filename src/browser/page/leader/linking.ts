import type { TerminalId } from '../../../core/terminal/packet.ts';
import { isFault } from '../../../peer/link/messages.ts';
import type { Identity, Link } from '../../../peer/link/link.ts';
import { Overlay, type OverlayEvents } from '../../../peer/overlay/overlay.ts';
import type { Pairing } from '../../../peer/pairing/index.ts';
import { PeerChannel } from '../../../peer/link/peer-channel.ts';
import type { SiteConfig } from '../../../content/site-config.ts';
import {
  readStandbyMessage,
  StandbyAnswers,
  StandbyCalls,
  type StandbyMessage,
  type StandbyOwner,
} from '../../../peer/protocols/standby.ts';
import { randomToken } from '../../../content/bytes.ts';
import type { TabMessage } from '../tabs/messages.ts';

type Network = Pick<SiteConfig, 'signaling' | 'iceServers'> & { zone: string | undefined };
type Post = (message: TabMessage) => void;

const connector =
  ({ iceServers }: Pick<SiteConfig, 'iceServers'>): StandbyOwner['connect'] =>
  (initiator, onSignal) =>
    new PeerChannel({ initiator, iceServers, onSignal });

export const prepareToLead = (config: SiteConfig, post: Post): StandbyCalls =>
  new StandbyCalls(randomToken(9), {
    connect: connector(config),
    send: (neighbour, message) => post({ type: 'standby', neighbour, message }),
  });

/** Every way that a leader comes by links: the overlay, pairing, and tabs that take over. */
export class Linking {
  readonly overlay: Overlay;
  readonly #own: Identity;
  readonly #network: Network;
  readonly #links = new Map<TerminalId, Link>();
  readonly #standbys: StandbyAnswers;
  #pairing: Promise<Pairing> | undefined;

  constructor(own: Identity, network: Network, events: OverlayEvents, post: Post) {
    this.#own = own;
    this.#network = network;
    this.#standbys = new StandbyAnswers({
      connect: connector(network),
      send: (neighbour, message) => this.sendStandby(neighbour, message),
      replace: (neighbour, successor, connection) => {
        // One link takes the place of one, and never of another terminal's.
        if (this.#links.has(successor)) return connection.close();
        this.#links.get(neighbour)?.close('closed');
        this.overlay.adopt(connection, successor, { isReplacement: true });
      },
    });
    this.overlay = new Overlay(own, network, {
      ...events,
      up: (link) => {
        this.#links.set(link.neighbour, link);
        events.up(link);
      },
      message: (link, message, payload) => {
        if (message.type !== 'standby') return events.message(link, message, payload);
        const { neighbour } = link;
        const standby = readStandbyMessage(message.body);
        if (!standby) link.close('bad-segment');
        else if (standby.isFromCaller) this.#standbys.onMessage(neighbour, standby);
        else post({ type: 'standby', neighbour, message: standby });
      },
      close: (link, reason) => {
        if (this.#links.get(link.neighbour) === link) {
          this.#links.delete(link.neighbour);
          this.#standbys.linkClosed(link.neighbour, isFault(reason));
        }
        events.close(link, reason);
      },
    });
  }

  sendStandby(neighbour: TerminalId, body: StandbyMessage): void {
    this.#links.get(neighbour)?.outbox.send({ type: 'standby', body });
  }

  pairing(): Promise<Pairing> {
    const { iceServers } = this.#network;
    const adopt = this.overlay.adopt.bind(this.overlay);
    return (this.#pairing ??= import('../../../peer/pairing/index.ts').then(
      ({ Pairing }) => new Pairing({ own: this.#own, iceServers, adopt }),
    ));
  }

  leave(): void {
    this.overlay.leave();
    this.#standbys.close();
    this.#pairing?.then((pairing) => pairing.close()).catch(() => undefined);
    this.#pairing = undefined;
  }
}
