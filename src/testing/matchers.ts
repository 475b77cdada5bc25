import { expect as base } from '@playwright/test';
import type { CacheStatus } from './answer.ts';

type Detail = NonNullable<CacheStatus['detail']>;

const describe = (detail: string | undefined, hops: number | undefined): string =>
  (detail ?? 'a source that Hopcache had no part in') +
  (hops === undefined ? '' : `, over ${hops} ${hops === 1 ? 'hop' : 'hops'}`);

export const expect = base.extend({
  /** Takes what `fetch`, `goto`, `follow` or `reload` resolved to. */
  toComeFrom(answer: CacheStatus, detail: Detail, { hops }: { hops?: number } = {}) {
    if (typeof answer !== 'object' || answer === null || !('detail' in answer)) {
      throw new TypeError("toComeFrom takes a visitor's answer: expect(await a.fetch('/')).");
    }
    const pass = answer.detail === detail && (hops === undefined || hops === (answer.hops ?? 0));
    const wanted = `${this.isNot ? 'not ' : ''}to come from ${describe(detail, hops)}`;
    const got = describe(answer.detail, answer.hops);
    return { pass, message: () => `Expected the response ${wanted}. It came from ${got}.` };
  },
});
