import type { StandbyCalls } from '../../../peer/protocols/standby.ts';
import type { Update } from '../api/types.ts';
import { Election } from './election.ts';
import type { Preferences } from '../preferences.ts';
import type { Setup } from '../api/registration.ts';
import {
  Commands,
  tabChannel,
  type Command,
  type TabMessage,
  type LeaderStatus,
} from './messages.ts';
import type { LeaderSession } from '../leader/session.ts';

export interface LeadershipOwner {
  root: URL;
  preferences: Preferences;
  mayLead: boolean;
  setup(): Setup;
  isSharing(): boolean;
  /** Another tab turned the switch. */
  sharingChanged(on: boolean): void;
  /** `status` is new. */
  changed(): void;
  updated(update: Update): void;
  bulletinsChanged(): void;
  arrived(path: string): void;
  fail(error: unknown): void;
}

/** Makes a site's tabs one terminal: this page leads, stands by to, or relies on the one that does. */
export class Leadership {
  session: LeaderSession | undefined;
  #heardStatus: LeaderStatus | undefined;
  #isLeading = false;
  #standby: StandbyCalls | undefined;
  readonly #owner: LeadershipOwner;
  readonly #channel: BroadcastChannel;
  readonly #election: Election | undefined;
  readonly post = (message: TabMessage): void => this.#channel.postMessage(message);
  readonly #commands = new Commands(this.post);

  constructor(owner: LeadershipOwner) {
    this.#owner = owner;
    this.#channel = tabChannel(owner.root);
    this.#channel.onmessage = ({ data }: MessageEvent<TabMessage>) => this.#onMessage(data);
    if (owner.mayLead) {
      this.#election = new Election(owner.root, {
        deputise: (signal) => void this.#standBy(signal).catch(() => undefined),
        lead: (signal) => this.#lead(signal),
        ask: () => this.post({ type: 'ping' }),
        fail: owner.fail,
      });
    }
    this.restart();
  }

  /** Undefined until some tab leads. */
  get status(): LeaderStatus | undefined {
    return this.session?.status ?? this.#heardStatus;
  }

  get standbyLinks(): number {
    return this.#standby?.openCount ?? 0;
  }

  restart(): void {
    this.#election?.stand();
    this.post({ type: 'ask' });
  }

  stop(): void {
    this.#election?.retire();
    this.#channel.onmessage = null;
    this.#commands.abandon();
  }

  run(command: Command): Promise<unknown> {
    return this.session?.run(command) ?? this.#commands.send(command);
  }

  async #standBy(signal: AbortSignal): Promise<void> {
    const { prepareToLead } = await import('../leader/session.ts');
    if (signal.aborted || this.#isLeading) return;
    const standby = (this.#standby = prepareToLead(this.#owner.setup, this.post));
    signal.addEventListener('abort', () => {
      standby.follow([]);
      if (this.#standby === standby) this.#standby = undefined;
    });
    this.post({ type: 'ask' });
  }

  async #lead(signal: AbortSignal): Promise<void> {
    const owner = this.#owner;
    const { root, preferences } = owner;
    const standby = this.#standby;
    let session: LeaderSession | undefined = undefined;
    this.#isLeading = true;
    signal.addEventListener('abort', () => {
      this.#isLeading = false;
      this.session = this.#heardStatus = undefined;
      session?.end();
    });
    const report = (): void => {
      if (!this.session) return;
      this.post({ type: 'status', status: this.session.status });
      owner.changed();
    };
    const announce = (update: Update): void => {
      this.post({ type: 'update', update });
      owner.updated(update);
    };
    const announceBulletins = (): void => {
      this.post({ type: 'bulletins' });
      owner.bulletinsChanged();
    };
    const announceArrival = (path: string): void => {
      this.post({ type: 'arrived', path });
      owner.arrived(path);
    };

    const { LeaderSession } = await import('../leader/session.ts');
    const host = {
      root,
      preferences,
      post: this.post,
      report,
      announce,
      announceBulletins,
      announceArrival,
    };
    session = await LeaderSession.begin(owner.setup(), host, standby?.id);
    if (signal.aborted) return session.end();
    this.session = session;
    this.#standby = undefined;
    this.#commands.abandon();
    if (standby) session.inherit(standby);
    // A new worker may have come while the session began.
    session.configure(owner.setup().config);
    session.setSharing(owner.isSharing());
    report();
  }

  #onMessage(message: TabMessage): void {
    const { session } = this;
    switch (message.type) {
      case 'ping':
        this.#election?.asked();
        return void (this.#isLeading && this.post({ type: 'pong' }));
      case 'pong':
        return this.#election?.heard();
      case 'ask':
        return session && this.post({ type: 'status', status: session.status });
      case 'status':
        if (this.#isLeading) return;
        if (message.status.id !== this.#heardStatus?.id) this.#commands.abandon();
        this.#heardStatus = message.status;
        this.#standby?.follow(message.status.neighbours);
        return this.#owner.changed();
      case 'update':
        return this.#owner.updated(message.update);
      case 'bulletins':
        return this.#owner.bulletinsChanged();
      case 'arrived':
        return this.#owner.arrived(message.path);
      case 'sharing':
        return this.#owner.sharingChanged(message.on);
      case 'command':
        return session && this.#commands.answer(message.id, session.run(message.command));
      case 'result':
        return this.#commands.settle(message);
      case 'standby':
        if (message.message.isFromCaller)
          session?.peer.standby.send(message.neighbour, message.message);
        else this.#standby?.onMessage(message.neighbour, message.message);
    }
  }
}
