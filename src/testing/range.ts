import type { BrowserContext } from '@playwright/test';
import { settleIn } from './device.ts';
import { limitConnections, type RangeWindow } from './limit-connections.ts';

const pairOf = (one: string, other: string): string => JSON.stringify([one, other].sort());

/** Decides, by name, which visitors can link. At first everyone can. */
export class Range {
  #byDefault = true;
  readonly #pairs = new Map<string, boolean>();
  #groups: string[][] = [];
  readonly #owners = new Map<string, string>();
  readonly #contexts = new Map<string, BrowserContext>();

  async govern(name: string, context: BrowserContext): Promise<void> {
    this.#contexts.set(name, context);
    await context.exposeFunction('hopcacheTestOwns', (ufrag: string) => {
      this.#owners.set(ufrag, name);
    });
    await context.exposeFunction('hopcacheTestReaches', (ufrag: string) =>
      this.reaches(name, this.#owners.get(ufrag)),
    );
    await context.addInitScript(limitConnections);
  }

  /** Puts every pair out of range but these. */
  async allowOnly(pairs: [string, string][]): Promise<void> {
    this.#byDefault = false;
    this.#pairs.clear();
    for (const pair of pairs) this.#pairs.set(pairOf(...pair), true);
    await this.#cutLinksOutOfRange();
  }

  async set(one: string, other: string, inRange: boolean): Promise<void> {
    this.#pairs.set(pairOf(one, other), inRange);
    if (!inRange) await this.#cutLinksOutOfRange([one, other]);
  }

  /** Whatever their range, those of different groups cannot link. The unnamed are one more group. */
  async divide(groups: string[][]): Promise<void> {
    this.#groups = groups;
    await this.#cutLinksOutOfRange();
  }

  /** A peer that is no visitor, such as one in Node, is in everyone's range. */
  reaches(one: string, other: string | undefined): boolean {
    if (other === undefined || other === one) return true;
    if (this.#groups.some((group) => group.includes(one) !== group.includes(other))) return false;
    return this.#pairs.get(pairOf(one, other)) ?? this.#byDefault;
  }

  async #cutLinksOutOfRange(names = [...this.#contexts.keys()]): Promise<void> {
    const cuts = names.map((name) => {
      const context = this.#contexts.get(name);
      if (!context) return undefined;
      const tooFar = [...this.#owners].filter(([, owner]) => !this.reaches(name, owner));
      const ufrags = tooFar.map(([ufrag]) => ufrag);
      const frames = context.pages().flatMap((page) => page.frames());
      const calls = frames.map((frame) =>
        frame.evaluate((far) => (window as unknown as RangeWindow).hopcacheTestCut?.(far), ufrags),
      );
      // A page that goes away meanwhile takes its links with it.
      return settleIn(context, calls);
    });
    await Promise.all(cuts);
  }
}
