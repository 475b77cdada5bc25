import { isSameMesh } from '../../../content/site-config.ts';
import type { Holding, Status, Unavailable } from './types.ts';
import type { Bulletin, Bulletins, StaffRole } from './bulletins.ts';
import { Leadership } from '../tabs/leadership.ts';
import { Preferences } from '../preferences.ts';
import { noteLoads } from './keeping.ts';
import { greet, hasRival, keepEarlyFiles, meetWorker, type Setup } from './registration.ts';
import { removeHopcache } from './removal.ts';
import { failure, type Command, type StaffCommand } from '../tabs/messages.ts';
import { onTabEvent } from '../own/events.ts';
import { isControlled } from '../turn.ts';
import { COULD_NOT_START, notRunning, type Calls, type Front } from './front.ts';
import { ShownPage, standInMark } from './shown-page.ts';

/** What is behind `window.hopcache`. It is the same in every page, whichever of them holds the links. */
export class Client implements Calls {
  #onReady: () => void = () => undefined;
  readonly ready = new Promise<void>((resolve) => (this.#onReady = resolve));
  protected readonly front: Front;
  readonly #root: URL;
  readonly #preferences: Preferences;
  #leadership: Leadership | undefined;
  #setup: Setup | undefined;
  #page: ShownPage | undefined;
  /** In a host, this stands for the page. */
  protected framed: Promise<ShownPage> | undefined;
  #unavailable: Unavailable | null = null;
  #sharing: boolean;

  /** A page that will not last, such as a framed one, should not lead. */
  constructor(front: Front, { mayLead = true } = {}) {
    const { root, openedAt } = (this.front = front);
    this.#root = root;
    this.#preferences = new Preferences(root);
    this.#preferences.noteZone(openedAt.search);
    this.#preferences.notePoster(openedAt.hash);
    const notePoster = (): void => {
      if (this.#preferences.notePoster(location.hash))
        history.replaceState(history.state, '', location.pathname + location.search);
    };
    notePoster();
    onTabEvent('hashchange', notePoster);
    this.#sharing = this.#preferences.get('sharing') !== 'off';
    this.#start(mayLead).catch((error: unknown) => this.#fail(error));
  }

  async status(): Promise<Status> {
    const page = this.framed ? await this.framed : this.#page;
    const leadership = this.#leadership;
    return {
      ...notRunning(),
      ...structuredClone(leadership?.status),
      sharing: this.#sharing,
      leader: leadership?.session !== undefined,
      standbyLinks: leadership?.standbyLinks ?? 0,
      scheme: this.#setup?.config.scheme ?? '',
      page: page?.source ?? null,
      unavailable: this.#unavailable,
    };
  }

  async setSharing(on: boolean): Promise<void> {
    if (typeof on !== 'boolean') throw new TypeError('setSharing takes true or false.');
    this.#applySharing(on);
    this.#leadership?.post({ type: 'sharing', on });
    this.#preferences.set('sharing', on ? 'on' : 'off');
  }

  async setRelaying(on: boolean): Promise<void> {
    if (typeof on !== 'boolean') throw new TypeError('setRelaying takes true or false.');
    await this.#run({ method: 'setRelaying', on });
  }

  async pin(patterns: string[]): Promise<void> {
    await this.#run({ method: 'pin', patterns });
  }

  async unpin(patterns: string[]): Promise<void> {
    await this.#run({ method: 'unpin', patterns });
  }

  holding(patterns: string[]): Promise<Holding> {
    return this.#run({ method: 'holding', patterns }) as Promise<Holding>;
  }

  async bulletins(): Promise<Bulletin[]> {
    await this.ready;
    if (!this.#leadership) return [];
    // A read is safe to repeat, so a change of leader need not show.
    return (this.#run({ method: 'bulletins' }) as Promise<Bulletin[]>).catch((error) => {
      if (error.code === 'interrupted') return this.bulletins();
      throw error;
    });
  }

  staff(): Promise<StaffRole> {
    return this.#runAsStaff({ method: 'staff' });
  }

  enrol(code: string): Promise<StaffRole> {
    return this.#runAsStaff({ method: 'enrol', code });
  }

  async publish({ topic, content, id }: Parameters<Bulletins['publish']>[0]): Promise<Bulletin> {
    return this.#runAsStaff({ method: 'publish', topic, body: JSON.stringify(content), id });
  }

  retract(id: string): Promise<void> {
    return this.#runAsStaff({ method: 'retract', id });
  }

  async unsentRetractions(): Promise<string[]> {
    // A leading tab of an earlier release answers with something else.
    const ids = await this.#runAsStaff({ method: 'unsentRetractions' });
    return Array.isArray(ids) ? (ids as string[]) : [];
  }

  invite(): Promise<string> {
    return this.#run({ method: 'invite' }) as Promise<string>;
  }

  join(invite: string): Promise<string> {
    return this.#run({ method: 'join', code: invite }) as Promise<string>;
  }

  async accept(reply: string): Promise<void> {
    await this.#run({ method: 'accept', code: reply });
  }

  #runAsStaff<T>(staff: StaffCommand): Promise<T> {
    return this.#run({ method: 'bulletins', staff }) as Promise<T>;
  }

  async #run(command: Command): Promise<unknown> {
    await this.ready;
    // The store and the origin need no WebRTC.
    const needsLinks = !('patterns' in command) && command.method !== 'bulletins';
    const canRun = !this.#unavailable || (this.#unavailable === 'no-webrtc' && !needsLinks);
    if (this.#leadership && canRun) return this.#leadership.run(command);
    throw failure('unavailable', `Sharing cannot run in this page: ${this.#unavailable}.`);
  }

  async #start(mayLead: boolean): Promise<void> {
    const adoptLoaded = isSecureContext && !isControlled() ? noteLoads() : undefined;
    const greeting = await meetWorker(this.#root);
    if ('unavailable' in greeting) return this.#giveUp(greeting.unavailable);
    this.#setup = greeting;
    this.#page = new ShownPage(
      greeting.page && { ...greeting.page, ...standInMark() },
      location.href,
    );
    if (typeof RTCPeerConnection === 'undefined') this.#unavailable = 'no-webrtc';
    adoptLoaded?.();
    const keeping = adoptLoaded && greeting.isStaged && keepEarlyFiles();

    navigator.serviceWorker.addEventListener('controllerchange', () => void this.#onNewWorker());
    this.#leadership = new Leadership({
      root: this.#root,
      preferences: this.#preferences,
      mayLead,
      setup: () => this.#setup ?? greeting,
      isSharing: () => this.#sharing && !this.#unavailable,
      sharingChanged: (on) => this.#applySharing(on),
      changed: () => {
        this.#changed();
        void Promise.resolve(keeping).then(this.#onReady);
        void this.#recheckPage();
      },
      updated: (detail) => this.front.hopcache.dispatchEvent(new CustomEvent('update', { detail })),
      bulletinsChanged: () => this.front.hopcache.dispatchEvent(new Event('bulletins')),
      arrived: (path) =>
        this.front.hopcache.dispatchEvent(new CustomEvent('arrived', { detail: { path } })),
      fail: (error) => this.#fail(error),
    });
  }

  async #onNewWorker(): Promise<void> {
    const { controller } = navigator.serviceWorker;
    if (await hasRival(this.#root)) return this.#giveUp('other-worker');
    const welcome = controller && (await greet(controller));
    if (!welcome) return;
    if ('unavailable' in welcome)
      return welcome.unavailable === 'removed' ? this.#giveUp('removed') : undefined;
    const isSame = this.#setup && isSameMesh(this.#setup.config, welcome.config);
    this.#setup = welcome;
    if (isSame) this.#leadership?.session?.configure(welcome.config);
    else this.#leadership?.restart();
  }

  #applySharing(on: boolean): void {
    this.#sharing = on;
    this.#leadership?.session?.setSharing(on && !this.#unavailable);
    this.#changed();
  }

  async #recheckPage(): Promise<void> {
    const page = this.framed ? await this.framed : this.#page;
    const { id, uplink } = this.#leadership?.status ?? notRunning();
    if (await page?.recheck(id !== '' && uplink)) this.#changed();
  }

  #changed(): void {
    this.front.hopcache.dispatchEvent(new Event('change'));
  }

  #fail(error: unknown): void {
    console.warn(COULD_NOT_START, error);
    this.#giveUp('failed');
  }

  #giveUp(unavailable: Unavailable): void {
    if (unavailable === 'removed' || unavailable === 'other-worker') {
      this.#leadership?.stop();
      this.#leadership = undefined;
    }
    if (unavailable === 'removed')
      removeHopcache(this.#root, this.#preferences).catch(() => undefined);
    this.#unavailable = unavailable;
    this.#changed();
    this.#onReady();
  }
}
