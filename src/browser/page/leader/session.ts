import type { TerminalConfig } from '../../../core/terminal/boundary.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import { sessionLock, type Notice } from '../../bridge/protocol.ts';
import { Mesh } from '../../../peer/peer.ts';
import { Origin } from '../../../peer/origin/origin.ts';
import { socketUrl, type SiteConfig } from '../../../content/site-config.ts';
import type { StandbyCalls, StandbyMessage } from '../../../peer/protocols/standby.ts';
import type { Catalogue } from '../../../content/catalogue.ts';
import type { Update } from '../api/types.ts';
import { BulletinsOnDemand } from './bulletins/on-demand.ts';
import { GatewayDuty } from './gateway-duty.ts';
import { holdLock } from '../tabs/hold-lock.ts';
import { Linking } from './linking.ts';
import { PinFetcher } from './pins/pin-fetcher.ts';
import { Pins } from './pins/pins.ts';
import type { Preferences } from '../preferences.ts';
import { prefetchLogIn } from './prefetch-log.ts';
import { greet, tellWorker, type Setup } from '../api/registration.ts';
import { isMetered } from './relay/relay.ts';
import { failure, type Command, type TabMessage, type LeaderStatus } from '../tabs/messages.ts';
import { Tally } from './tally.ts';
import { LeaderStores } from './stores.ts';
import { terminalConfig } from './terminal-config.ts';
import { updateBetween } from './update.ts';
import { WorkerPort } from './worker-port.ts';

export { prepareToLead } from './linking.ts';

/** A page of many files changes the store many times, and one report covers them all. */
const REPORT_MS = 50;
const MAX_REWRITTEN = 20;

/** The page that a session runs in. */
export interface SessionHost {
  root: URL;
  preferences: Preferences;
  post(message: TabMessage): void;
  /** `status` may have changed. */
  report(): void;
  announce(update: Update): void;
  announceBulletins(): void;
}

/** One tab's time as the leader: it runs the browser's terminal, and holds its links. */
export class LeaderSession {
  readonly #id: TerminalId;
  readonly #host: SessionHost;
  readonly #stores: LeaderStores;
  readonly #life: AbortController;
  readonly #mesh: Mesh;
  readonly #linking: Linking;
  readonly #duty: GatewayDuty;
  readonly #pins: Pins;
  readonly #pinFetcher: PinFetcher;
  readonly #bulletins: BulletinsOnDemand;
  readonly #tally = new Tally((counts) => this.#linking.overlay.report(counts));
  #rewritten: string[] = [];
  #catalogue: Catalogue | undefined;
  #line: WorkerPort | undefined;
  #isSharing = false;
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
    this.#id = terminal.id;
    this.#host = host;
    this.#stores = stores;
    this.#life = life;
    this.#catalogue = catalogues.current;
    const origin = new Origin(root.href, config.originTimeoutMs);
    this.#duty = new GatewayDuty(origin, preferences, () => this.#offerUplink(), config.relayBytes);
    const { uplink } = this.#duty;
    this.#pins = new Pins(preferences, () => ({
      records: catalogues.current?.records ?? [],
      cache: this.#mesh.driver.cache,
    }));
    this.#pinFetcher = new PinFetcher(root, () => this.#pins.missing(), life.signal);
    this.#bulletins = new BulletinsOnDemand(root, {
      site: config.site,
      origin,
      staff: () => catalogues.current?.signed.content.staff,
      hasUplink: () => uplink.isUp !== false,
      hasNeighbours: () => this.#mesh.driver.links.size > 0,
      isSharing: () => this.#isSharing,
      changed: host.announceBulletins,
    });
    const lasting = { isPinned: this.#pins.has, prefetchLog: prefetchLogIn(preferences) };
    this.#mesh = new Mesh({ ...terminal, ...lasting }, stores.entries, {
      store: stores.documents,
      catalogues,
      bulletins: this.#bulletins,
      sealed: stores.sealed,
      hasUplink: () => uplink.isUp === true,
      fetchFromOrigin: (record) => this.#duty.fetch((relay) => relay.fetch(record)),
      fetchFromProxy: (key) =>
        this.#duty.fetch((relay) => relay.fetchSealed(config.site, new URL(root.origin + key))),
      linksChanged: () => {
        this.#line?.send({ type: 'neighbours', count: this.#mesh.driver.links.size });
        this.#pinFetcher.start();
        this.#changed();
      },
      cacheChanged: (added) => {
        if (added !== undefined) this.#line?.send({ type: 'storing', key: added });
        this.#pinFetcher.checkSoon();
        this.#changed();
      },
    });
    const signaling = config.signaling.map((url) => socketUrl(url, root));
    let hadSignaling = false;
    this.#linking = new Linking(
      { site: config.site, scheme: config.scheme, id: terminal.id },
      { signaling, iceServers: config.iceServers, zone: preferences.get('zone') ?? undefined },
      {
        ...this.#mesh.linkEvents,
        signalingChanged: () => {
          const { hasSignaling } = this.#linking.overlay;
          // The origin and its signalling tend to come and go together.
          const isNews = hasSignaling !== hadSignaling && hasSignaling === (uplink.isUp === false);
          hadSignaling = hasSignaling;
          if (hasSignaling) this.#tally.reportSoon();
          else this.#bulletins.hint(undefined);
          if (isNews && this.#isSharing) uplink.check();
          this.#changed();
        },
        catalogueHint: (number) => number > catalogues.number && uplink.check(),
        bulletinsHint: (digest) => this.#bulletins.hint(digest),
      },
      host.post,
    );

    const { signal } = life;
    const onVisible = (): unknown => document.hidden || this.#resume();
    navigator.serviceWorker.addEventListener('controllerchange', () => this.#lead(), { signal });
    addEventListener('online', () => this.#resume(), { signal });
    document.addEventListener('visibilitychange', onVisible, { signal });
    stores.listen(
      (notice) => this.#onNotice(notice),
      () => void this.#onNewerCatalogue(),
      () => this.#mesh.driver.cache.entries.values(),
    );
    this.#lead();
    uplink.check();
    this.#pinFetcher.start();
  }

  get status(): LeaderStatus {
    const { cache, links } = this.#mesh.driver;
    const { overlay } = this.#linking;
    const { budgetBytes } = cache;
    return {
      id: this.#id,
      neighbours: [...links.keys()],
      uplink: this.#duty.uplink.isUp !== false,
      signaling: overlay.hasSignaling,
      reach: overlay.reach,
      relaying: this.#duty.relay.state,
      stored: { documents: cache.entries.size, bytes: budgetBytes - cache.freeBytes, budgetBytes },
      catalogue: this.#stores.catalogues.number,
      rewritten: this.#rewritten,
    };
  }

  setSharing(on: boolean): void {
    this.#isSharing = on;
    if (on) this.#linking.overlay.join();
    else this.#linking.leave();
    if (!on) this.#tally.clear();
    this.#offerUplink();
  }

  inherit(standby: StandbyCalls): void {
    standby.takeOver((connection, neighbour) =>
      this.#linking.overlay.adopt(connection, neighbour, { isReplacement: true }),
    );
  }

  sendStandby(neighbour: TerminalId, message: StandbyMessage): void {
    this.#linking.sendStandby(neighbour, message);
  }

  async run(command: Command): Promise<unknown> {
    if (command.method === 'bulletins') return this.#bulletins.run(command.staff);
    if (command.method === 'setRelaying') {
      this.#duty.relay.choose(command.on);
      return this.#host.report();
    }
    if ('patterns' in command) {
      if (command.method === 'holding') return this.#pins.holding(command.patterns);
      this.#pins[command.method](command.patterns);
      this.#pinFetcher.start();
      return this.#host.report();
    }
    if (!this.#isSharing) throw failure('sharing-off', 'Sharing is off. Turn it on to pair.');
    const pairing = await this.#linking.pairing();
    const result = await (command.method === 'invite'
      ? pairing.invite()
      : pairing[command.method](command.code));
    // Whoever asked then finds the new neighbour in `status()`.
    this.#host.report();
    return result;
  }

  end(): void {
    this.setSharing(false);
    this.#mesh.driver.stop();
    this.#duty.uplink.stop();
    this.#duty.relay.close();
    this.#bulletins.stop();
    this.#stores.close();
    this.#life.abort();
  }

  /** Gives the worker a new line to this tab. The last one died with the worker that had it. */
  #lead(): void {
    const { driver } = this.#mesh;
    const { port1, port2 } = new MessageChannel();
    this.#line = new WorkerPort(port1, driver, () => this.#duty.noteUplink(false));
    const state = { neighbours: driver.links.size, uplink: this.#duty.uplink.isUp };
    tellWorker({ hopcache: 'lead', id: this.#id, ...state }, port2);
  }

  #resume(): void {
    if (this.#isSharing) this.#linking.overlay.join();
    this.#duty.uplink.check();
  }

  #onNotice(notice: Notice): void {
    const { catalogues } = this.#stores;
    const { driver } = this.#mesh;
    switch (notice.type) {
      case 'worker-started':
        return this.#lead();
      case 'catalogue':
        if (notice.number > catalogues.number) catalogues.load().catch(() => undefined);
        return;
      case 'uplink':
        if (!this.#duty.noteUplink(notice.up) || !notice.up) return;
        if (this.#isSharing) this.#linking.overlay.join();
        this.#bulletins.review();
        return this.#pinFetcher.start();
      case 'used':
        return notice.keys.forEach((key) => driver.handle({ type: 'used', key }));
      case 'obtained':
        return this.#mesh.obtained(notice.copy, notice.sealed);
      case 'served':
        return this.#isSharing ? this.#tally.add(notice.bytes) : undefined;
      case 'rewritten':
        this.#rewritten = [...new Set([...notice.paths, ...this.#rewritten])].slice(
          0,
          MAX_REWRITTEN,
        );
        return this.#changed();
      default:
        driver.handle(notice);
    }
  }

  async #onNewerCatalogue(): Promise<void> {
    const { notices, catalogues } = this.#stores;
    const [before, after] = [this.#catalogue, catalogues.current];
    this.#catalogue = after;
    if (before) this.#rewritten = [];
    notices.postMessage({ type: 'catalogue', number: catalogues.number } satisfies Notice);
    this.#mesh.onNewerCatalogue();
    this.#bulletins.review();
    this.#changed();
    if (!before || !after) return this.#pinFetcher.start();
    // A page may fetch as soon as it hears, so the worker must have the catalogue first.
    const { controller } = navigator.serviceWorker;
    if (controller) await greet(controller);
    this.#host.report();
    this.#host.announce(updateBetween(before, after));
    this.#pinFetcher.start();
  }

  #offerUplink(): void {
    const up = this.#isSharing && this.#duty.isOnDuty;
    this.#mesh.driver.handle({ type: 'uplink', up, isMetered: isMetered() });
    this.#changed();
  }

  #changed(): void {
    if (this.#reportTimer !== undefined) return;
    this.#reportTimer = setTimeout(() => {
      this.#reportTimer = undefined;
      this.#host.report();
    }, REPORT_MS);
  }
}
