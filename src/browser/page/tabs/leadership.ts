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
  type TermStatus,
} from './messages.ts';
import type { Term } from '../leader/session.ts';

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
  fail(error: unknown): void;
}

/** Makes a site's tabs one terminal: this page leads, stands by to, or relies on the one that does. */
export class Leadership {
  term: Term | undefined;
  #heardStatus: TermStatus | undefined;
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
  get status(): TermStatus | undefined {
    return this.term?.status ?? this.#heardStatus;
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
    return this.term?.run(command) ?? this.#commands.send(command);
  }

  async #standBy(signal: AbortSignal): Promise<void> {
    const { prepareToLead } = await import('../leader/session.ts');
    if (signal.aborted || this.#isLeading) return;
    const standby = (this.#standby = prepareToLead(this.#owner.setup().config, this.post));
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
    let term: Term | undefined = undefined;
    this.#isLeading = true;
    signal.addEventListener('abort', () => {
      this.#isLeading = false;
      this.term = this.#heardStatus = undefined;
      term?.end();
    });
    const report = (): void => {
      if (!this.term) return;
      this.post({ type: 'status', status: this.term.status });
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

    const { Term } = await import('../leader/session.ts');
    const host = { root, preferences, post: this.post, report, announce, announceBulletins };
    term = await Term.begin(owner.setup(), host, standby?.id);
    if (signal.aborted) return term.end();
    this.term = term;
    this.#standby = undefined;
    this.#commands.abandon();
    if (standby) term.inherit(standby);
    term.setSharing(owner.isSharing());
    report();
  }

  #onMessage(message: TabMessage): void {
    const { term } = this;
    switch (message.type) {
      case 'ping':
        return void (this.#isLeading && this.post({ type: 'pong' }));
      case 'pong':
        return this.#election?.heard();
      case 'ask':
        return term && this.post({ type: 'status', status: term.status });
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
      case 'sharing':
        return this.#owner.sharingChanged(message.on);
      case 'command':
        return term && this.#commands.answer(message.id, term.run(message.command));
      case 'result':
        return this.#commands.settle(message);
      case 'standby':
        if (message.message.isFromCaller) term?.sendStandby(message.neighbour, message.message);
        else this.#standby?.onMessage(message.neighbour, message.message);
    }
  }
}
