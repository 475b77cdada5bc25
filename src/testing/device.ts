import type { BrowserContext } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';
import { setHidden } from './set-hidden.ts';

interface BrowserProcess {
  id: number;
  type: string;
}

const devices = new WeakMap<BrowserContext, Device>();

function signal(processes: BrowserProcess[], name: NodeJS.Signals): void {
  for (const { id } of processes) {
    try {
      process.kill(id, name);
    } catch (error) {
      // It has ended since it was listed.
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }
}

/** The processes of a browser that one visitor has alone, treated as a phone's system treats them. */
export class Device {
  readonly #context: BrowserContext;
  /** Set while it is locked. */
  #stopped: BrowserProcess[] | undefined;
  readonly #killed = new Set<number>();
  readonly #onLock = new Set<() => void>();

  private constructor(context: BrowserContext) {
    this.#context = context;
  }

  /** The context must be the only one of a browser on this machine. */
  static govern(context: BrowserContext): void {
    devices.set(context, new Device(context));
  }

  static of(context: BrowserContext): Device | undefined {
    return devices.get(context);
  }

  get isLocked(): boolean {
    return this.#stopped !== undefined;
  }

  async lock(): Promise<void> {
    if (this.#stopped) return;
    await this.#setHidden(true);
    signal((this.#stopped = await this.#processes()), 'SIGSTOP');
    for (const tell of this.#onLock) tell();
  }

  /** Lets the processes run, and tells the pages nothing. */
  resume(): void {
    signal(this.#stopped ?? [], 'SIGCONT');
    this.#stopped = undefined;
  }

  async unlock(): Promise<void> {
    if (!this.#stopped) return;
    this.resume();
    await this.#waitOutKills();
    await this.#setHidden(false);
  }

  /** Kills every page, and the service worker. The store is in another process. */
  async killPages(): Promise<void> {
    const all = this.#stopped ?? (await this.#processes());
    const renderers = all.filter(({ type }) => type === 'renderer');
    signal(renderers, 'SIGKILL');
    for (const { id } of renderers) this.#killed.add(id);
    if (this.#stopped) this.#stopped = all.filter(({ id }) => !this.#killed.has(id));
    else await this.#waitOutKills();
  }

  /** Until the browser has noticed, it may give a new tab its spare renderer, which is dead. */
  async #waitOutKills(): Promise<void> {
    if (this.#killed.size === 0) return;
    while ((await this.#processes()).some(({ id }) => this.#killed.has(id))) await sleep(20);
    this.#killed.clear();
  }

  /** Waits for work in this browser, but not through a lock. The work then ends after the unlock. */
  async unlessLocked(work: Promise<unknown>): Promise<void> {
    let tell = (): void => undefined;
    const locked = new Promise<void>((resolve) => this.#onLock.add((tell = resolve)));
    if (this.#stopped) tell();
    await Promise.race([work, locked]).finally(() => this.#onLock.delete(tell));
  }

  async #setHidden(isHidden: boolean): Promise<void> {
    const frames = this.#context.pages().flatMap((page) => page.frames());
    // A page that has gone need not be told.
    await Promise.allSettled(frames.map((frame) => frame.evaluate(setHidden, isHidden)));
  }

  async #processes(): Promise<BrowserProcess[]> {
    const session = await this.#context.browser()?.newBrowserCDPSession();
    if (!session) throw new Error('Locking and discarding take Playwright 1.53 or later.');
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    await session.detach();
    return processInfo;
  }
}

export const isLocked = (context: BrowserContext): boolean => Device.of(context)?.isLocked ?? false;

/** Waits until each call into a browser has ended, well or badly, or until that browser is locked. */
export async function settleIn(context: BrowserContext, calls: Promise<unknown>[]): Promise<void> {
  const settled = Promise.allSettled(calls);
  await (Device.of(context)?.unlessLocked(settled) ?? settled);
}

/** A stopped browser would never answer the request to quit. */
export function quit(context: BrowserContext): Promise<void> {
  Device.of(context)?.resume();
  return context.close();
}
