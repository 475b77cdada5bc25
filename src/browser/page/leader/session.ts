import { randomToken } from '../../../content/bytes.ts';
import type { Catalogue } from '../../../content/catalogue.ts';
import { networkOf, type SiteConfig } from '../../../content/site-config.ts';
import type { TerminalConfig } from '../../../core/terminal/boundary.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import { DormantConnections } from '../../../peer/dormant/connections.ts';
import { connectByWebRtc } from '../../../peer/link/peer-channel.ts';
import { Origin } from '../../../peer/origin/origin.ts';
import type { Pairing } from '../../../peer/pairing/index.ts';
import { createPeer, type Peer, type PeerEvents } from '../../../peer/peer.ts';
import { PulseSender } from '../../../peer/pulse/sender.ts';
import type { ByteCounts } from '../../../peer/signaling/protocol.ts';
import type { WithRehearsal } from '../../bridge/rehearsal.ts';
import { StandbyCalls } from '../../../peer/protocols/standby.ts';
import { sessionLock, type Notice } from '../../bridge/protocol.ts';
import { DormantRows } from '../../store/dormant.ts';
import { askWorker } from '../ask-worker.ts';
import { tellWorker, type Setup } from '../api/registration.ts';
import type { Update } from '../api/types.ts';
import type { Preferences } from '../preferences.ts';
import { holdLock } from '../tabs/hold-lock.ts';
import { failure, type Command, type LeaderStatus, type TabMessage } from '../tabs/messages.ts';
import { BulletinsOnDemand } from './bulletins/on-demand.ts';
import { MissedDocuments } from './pins/missed.ts';
import { diallingIn, followPosters } from './dialling.ts';
import { PinFetcher } from './pins/pin-fetcher.ts';
import { Pins } from './pins/pins.ts';
import { prefetchLogIn } from './prefetch-log.ts';
import { connection, isMetered } from '../metered.ts';
import { Relay, type Relayed } from './relay/relay.ts';
import { LeaderStores } from './stores.ts';
import { Tally } from './tally.ts';
import { terminalConfig } from './terminal-config.ts';
import { updateBetween } from './update.ts';
import { watchForWaking } from './waking.ts';
import { WorkerPort } from './worker-port.ts';

/** A page of many files changes the store many times, and one report covers them all. */
const REPORT_MS = 50;
const CATALOGUE_MS = 30_000;
const MAX_REWRITTEN = 20;

const rehearsal = (globalThis as WithRehearsal).HOPCACHE_REHEARSAL;

const networkFor = (config: SiteConfig, root: URL): ReturnType<typeof networkOf> => ({
  ...networkOf(config, root),
  ...(rehearsal && { signaling: [] }),
});

/** The page that a session runs in. */
export interface SessionHost {
  root: URL;
  preferences: Preferences;
  post(message: TabMessage): void;
  /** `status` may have changed. */
  report(): void;
  announce(update: Update): void;
  announceBulletins(): void;
  announceArrival(path: string): void;
}

/** For the tab that is next to lead. */
export const prepareToLead = (setup: () => Setup, post: SessionHost['post']): StandbyCalls =>
  new StandbyCalls(randomToken(9), {
    connect: (initiator, onSignal) =>
      connectByWebRtc({ initiator, iceServers: setup().config.iceServers, onSignal }),
    send: (neighbour, message) => post({ type: 'standby', neighbour, message }),
  });

/** One tab's time as the leader: it hosts the browser's peer, for the worker and the other tabs. */
export class LeaderSession {
  readonly peer: Peer;
  readonly #host: SessionHost;
  readonly #stores: LeaderStores;
  readonly #life: AbortController;
  readonly #origin: Origin;
  readonly #relay: Relay;
  readonly #dormant: DormantConnections;
  readonly #pins: Pins;
  readonly #pinFetcher: PinFetcher;
  readonly #missed: MissedDocuments;
  readonly #bulletins: BulletinsOnDemand;
  readonly #tally = new Tally((counts) => this.peer.overlay.report(counts));
  readonly #pulse: PulseSender;
  #rewritten: string[] = [];
  #port: WorkerPort | undefined;
  #pairing: Promise<Pairing> | undefined;
  #reportTimer: ReturnType<typeof setTimeout> | undefined;

  /** `id` is the one that this tab's standby channels were made under. */
  static async begin(
    setup: Setup,
    host: SessionHost,
    id: TerminalId | undefined,
  ): Promise<LeaderSession> {
    const { config, budgetBytes } = setup;
    const stores = new LeaderStores(host.root, config.site);
    const [terminal] = await Promise.all([terminalConfig(config, budgetBytes, id), stores.load()]);
    const life = new AbortController();
    await holdLock(sessionLock(terminal.id), life.signal);
    return new LeaderSession(config, terminal, stores, host, life);
  }

  private constructor(
    config: SiteConfig,
    terminal: TerminalConfig,
    stores: LeaderStores,
    host: SessionHost,
    life: AbortController,
  ) {
    const { root, preferences } = host;
    const { catalogues } = stores;
    const { signal } = life;
    this.#host = host;
    this.#stores = stores;
    this.#life = life;
    const origin = (this.#origin = new Origin(root.href, config.originTimeoutMs));
    const relay = (this.#relay = new Relay(origin, preferences, () => this.#onRelayChange()));
    this.#pins = new Pins(preferences, () => ({
      records: catalogues.current?.records ?? [],
      cache: this.peer.driver.cache,
    }));
    this.#pinFetcher = new PinFetcher(root, () => this.#pins.missing(), signal);
    this.#missed = new MissedDocuments(preferences);
    this.#bulletins = new BulletinsOnDemand(root, {
      site: config.site,
      origin,
      staff: () => catalogues.current?.signed.content.staff,
      hasUplink: () => this.peer.hasUplink !== false,
      hasNeighbours: () => this.peer.driver.links.size > 0,
      isSharing: () => this.peer.isSharing,
      changed: () => {
        this.#pulse.soon();
        host.announceBulletins();
      },
    });
    this.#pulse = new PulseSender({
      root,
      peer: () => this.peer,
      posts: () => this.#bulletins.posts,
      more: () => ({
        ...(connection().type === 'cellular' && { trouble: 'mobile-data' }),
        // A site that names no essentials may pin them, as the guide does.
        ...(!this.peer.index?.essentials.size &&
          this.#pins.patterns.length > 0 && { hasEssentials: this.#pins.missing().length === 0 }),
      }),
    });
    const check = (): void => tellWorker({ hopcache: 'check' });
    const ended = (result: Relayed): Exclude<Relayed, string> | undefined => {
      if (result === 'failed') check();
      this.#onRelayChange();
      return typeof result === 'string' ? undefined : result;
    };
    const zone = preferences.get('zone') ?? undefined;
    const rows = new DormantRows(root, `${config.site} ${config.scheme}`);
    const dormant = (this.#dormant = new DormantConnections(terminal.id, rows));
    const dialling = diallingIn(preferences, rehearsal?.mayDial);
    this.peer = createPeer({
      scheme: config.scheme,
      terminal: {
        ...terminal,
        isPinned: this.#pins.has,
        missed: this.#missed.paths,
        prefetchLog: prefetchLogIn(preferences),
      },
      store: stores,
      origin: {
        check,
        fetch: (record, { isAsGateway, isBackground }) =>
          (isAsGateway
            ? relay.fetch(record, 0, isBackground)
            : relay.fetchForSelf(record, isBackground)
          ).then(ended),
        hurry: (key) => relay.scavenger.hurry(key),
        fetchSealed: (key) =>
          relay.fetchSealed(config.site, new URL(root.origin + key)).then(ended),
      },
      network: { ...networkFor(config, root), zone, dormant, dialling, connect: connectByWebRtc },
      protocols: [this.#bulletins, this.#pulse, ...(rehearsal ? [rehearsal.protocol] : [])],
      on: this.#peerEvents(),
    });
    this.configure(config);
    rehearsal?.attach(this.peer, this.#pulse.seeds);
    followPosters(preferences, this.peer.overlay.seeds, signal);

    navigator.serviceWorker.addEventListener('controllerchange', () => this.#lead(), { signal });
    watchForWaking(() => this.peer.checkNetwork(), signal);
    stores.listen(
      (notice) => this.#onNotice(notice),
      () => this.peer.driver.cache.entries.values(),
    );
    this.#lead();
    this.peer.checkNetwork();
    this.#onPinsChange();
    this.#settleAfter();
  }

  get status(): LeaderStatus {
    const { id, driver, overlay, hasUplink } = this.peer;
    const { entries, budgetBytes, freeBytes } = driver.cache;
    return {
      id,
      neighbours: [...driver.links.keys()],
      uplink: hasUplink !== false,
      signaling: overlay.hasSignaling,
      reach: overlay.reach,
      dormantLinks: overlay.dormantLinks,
      relaying: this.#relay.state,
      stored: { documents: entries.size, bytes: budgetBytes - freeBytes, budgetBytes },
      catalogue: this.#stores.catalogues.number,
      rewritten: this.#rewritten,
    };
  }

  /** The scheme's own settings and the store's budget wait for the next session. */
  configure(config: SiteConfig): void {
    this.#origin.timeoutMs = config.originTimeoutMs;
    this.#relay.setBudget(config.relayBytes);
    this.peer.configure(networkFor(config, this.#host.root));
  }

  setSharing(on: boolean): void {
    this.peer.setSharing(on);
    this.#changed();
    if (on) return;
    this.#tally.clear();
    this.#pairing?.then((pairing) => pairing.close()).catch(() => undefined);
    this.#pairing = undefined;
  }

  inherit(standby: StandbyCalls): void {
    standby.takeOver((connection, neighbour) =>
      this.peer.overlay.adopt(connection, neighbour, { isReplacement: true }),
    );
  }

  async run(command: Command): Promise<unknown> {
    if (command.method === 'bulletins') return this.#bulletins.run(command.staff);
    if (command.method === 'setRelaying') {
      this.#relay.choose(command.on);
      return this.#host.report();
    }
    if ('patterns' in command) {
      if (command.method === 'holding')
        return this.#awaitCatalogue().then(() => this.#pins.holding(command.patterns));
      this.#pins[command.method](command.patterns);
      this.#onPinsChange();
      return this.#host.report();
    }
    if (!this.peer.isSharing) throw failure('sharing-off', 'Sharing is off. Turn it on to pair.');
    const pairing = await (this.#pairing ??= import('../../../peer/pairing/index.ts').then(
      ({ Pairing }) => new Pairing(this.peer.overlay),
    ));
    const result = await (command.method === 'invite'
      ? pairing.invite()
      : pairing[command.method](command.code));
    // Whoever asked then finds the new neighbour in `status()`.
    this.#host.report();
    return result;
  }

  end(): void {
    this.#dormant.release();
    this.setSharing(false);
    this.peer.stop();
    this.#pulse.stop();
    this.#relay.close();
    this.#bulletins.stop();
    this.#stores.close();
    this.#life.abort();
  }

  /** On a first visit, a large site's catalogue is still arriving when the page is ready. */
  async #awaitCatalogue(): Promise<void> {
    for (let ms = 0; ms < CATALOGUE_MS; ms += REPORT_MS) {
      if (this.#stores.catalogues.current || this.peer.hasUplink === false) return;
      await new Promise((resolve) => setTimeout(resolve, REPORT_MS));
    }
  }

  #peerEvents(): PeerEvents {
    return {
      links: () => {
        const { driver, overlay } = this.peer;
        this.#port?.send({
          type: 'neighbours',
          count: driver.links.size,
          dormant: overlay.dormantLinks,
        });
        this.#pinFetcher.start();
        this.#changed();
      },
      cache: (added) => {
        if (added !== undefined) this.#port?.send({ type: 'storing', key: added });
        this.#pinFetcher.checkSoon();
        this.#announceArrivals();
        this.#settleAfter(added);
        this.#changed();
      },
      signaling: () => {
        if (this.peer.overlay.hasSignaling) this.#tally.reportSoon();
        this.#changed();
      },
      uplink: (up) => {
        this.#changed();
        if (!up) return;
        this.#bulletins.review();
        this.#pinFetcher.start();
      },
      newerCatalogue: (before, after) => void this.#onNewerCatalogue(before, after),
      bulletinsHint: (digest) => this.#bulletins.hint(digest),
      standby: (neighbour, message) => this.#host.post({ type: 'standby', neighbour, message }),
    };
  }

  /** Gives the worker a new port to this tab. The last one died with the worker that had it. */
  #lead(): void {
    const { id, driver, overlay, hasUplink: uplink } = this.peer;
    const { port1, port2 } = new MessageChannel();
    this.#port = new WorkerPort(port1, this.peer);
    tellWorker(
      {
        hopcache: 'lead',
        id,
        neighbours: driver.links.size,
        dormant: overlay.dormantLinks,
        uplink,
      },
      port2,
    );
  }

  #onNotice(notice: Notice): void {
    const { peer } = this;
    switch (notice.type) {
      case 'worker-started':
        return this.#lead();
      case 'catalogue':
        return void this.#stores.catalogues.follow(notice);
      case 'uplink':
        return peer.noteUplink(notice.up);
      case 'used':
        return notice.keys.forEach((key) => peer.driver.handle({ type: 'used', key }));
      case 'missed':
        this.#pulse.totals.failed++;
        this.#pulse.soon();
        // A copy that is here and was refused, as an expired one may be, cannot arrive.
        return peer.driver.cache.entries.has(notice.key) ? undefined : this.#missed.add(notice.key);
      case 'changed-over':
        return notice.paths.forEach((path) => this.#host.announceArrival(path));
      case 'obtained':
        this.#relay.scavenger.giveWay(notice.copy.key);
        return peer.obtained(notice.copy, notice.sealed);
      case 'served':
        return peer.isSharing ? this.#count(notice.bytes) : undefined;
      case 'rewritten':
        this.#rewritten = [...new Set([...notice.paths, ...this.#rewritten])].slice(
          0,
          MAX_REWRITTEN,
        );
        return this.#changed();
      default:
        peer.driver.handle(notice);
    }
  }

  #count(bytes: ByteCounts): void {
    const { peer = 0, relay = 0, origin = 0 } = bytes;
    this.#tally.add(bytes);
    this.#pulse.totals.peerBytes += peer;
    this.#pulse.totals.originBytes += relay + origin;
    this.#pulse.soon();
  }

  async #onNewerCatalogue(before: Catalogue | undefined, after: Catalogue): Promise<void> {
    if (before) this.#rewritten = [];
    this.#bulletins.review();
    this.#changed();
    // A page may fetch as soon as it hears, so the worker must have the catalogue first.
    this.#stores.notices.postMessage({ type: 'catalogue', number: after.number } satisfies Notice);
    if (before) {
      await askWorker(window, { hopcache: 'load-catalogue' });
      this.#host.report();
      this.#host.announce(updateBetween(before, after));
    }
    this.#pinFetcher.start();
  }

  #announceArrivals(): void {
    const { driver } = this.peer;
    for (const path of this.#missed.take((path) => driver.cache.entries.has(path))) {
      // A page may fetch as soon as it hears.
      void driver.saved(path).then(() => this.#host.announceArrival(path));
    }
  }

  #settleAfter(added?: string): void {
    const { driver } = this.peer;
    if (this.#stores.catalogues.superseded.rows.size === 0) return;
    const saving = added === undefined ? Promise.resolve() : driver.saved(added);
    void saving.then(() => this.#stores.settleSoon(() => driver.cache.freeBytes));
  }

  #onPinsChange(): void {
    this.#stores.catalogues.superseded.notePins(this.#pins.patterns).catch(() => undefined);
    this.#pinFetcher.start();
  }

  #onRelayChange(): void {
    this.peer.setRelaying({ isWilling: this.#relay.isWilling, isMetered: isMetered() });
    this.#changed();
  }

  #changed(): void {
    this.#pulse.soon();
    if (this.#reportTimer !== undefined) return;
    this.#reportTimer = setTimeout(() => {
      this.#reportTimer = undefined;
      this.#host.report();
    }, REPORT_MS);
  }
}
