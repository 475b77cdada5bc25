import { WANT } from '../../src/core/terminal/packet.ts';
import { Breach, type Request } from '../../src/core/test-network/station.ts';
import { DOCUMENTS, LONGEST_CROSSING_MS, schemeOf, Story, TIMEOUT_MS } from './story.ts';

/** Timers fall on fractions of a millisecond, and a clock that is a day out rounds them. */
const ROUNDING_MS = 1e-3;
/** Some twenty times the busiest story's. A storm passes it at once. */
export const MOST_MESSAGES = 50_000;
/** A first try may follow a route or a hint from before the faults ended. */
const TRIES = 3;

const describe = ({ by, key, want, startedAt }: Request): string =>
  `${by}'s request at ${startedAt} ms for ${key} (${want})`;

/** The network itself throws at a second answer. */
function checkEndsOnce({ requests }: Story): void {
  const open = requests.find(({ tookMs = Infinity }) => tookMs > TIMEOUT_MS + ROUNDING_MS);
  if (open) throw new Breach('once', `${describe(open)} did not end in time.`);
}

/** The network itself throws at a broken budget, or a packet that goes too far. */
function checkLimits({ net, requests }: Story): void {
  const far = requests.find(({ found }) => (found?.hops ?? 0) > net.options.hopLimit);
  if (far) throw new Breach('limits', `${describe(far)} was answered from beyond the hop limit.`);
  if (net.sent.length > MOST_MESSAGES)
    throw new Breach('limits', `${net.sent.length} messages were sent.`);
}

/** By the network's clock, which no terminal can see, and not by what a copy claims. */
function checkFreshness({ net, requests }: Story): void {
  for (const request of requests) {
    const { key, want, found, startedAt, tookMs = 0 } = request;
    if (!found || want === WANT.anyCopy) continue;
    const endedAt = startedAt + tookMs;
    const vouched = net.origin.served.findLast(
      (served) =>
        served.key === key && served.version === found.copy.version && served.at <= endedAt,
    );
    // A copy does not age on a link.
    const crossings = net.count(
      ({ packet, at }) => packet.copy?.key === key && at <= endedAt && at >= (vouched?.at ?? 0),
    );
    const slackMs =
      LONGEST_CROSSING_MS * Math.min(crossings, 3 * net.options.hopLimit + net.ids.length);
    const ageMs = endedAt - (vouched?.at ?? -Infinity) - slackMs;
    if (found.copy.key !== key || ageMs > DOCUMENTS[key as keyof typeof DOCUMENTS].ttlMs) {
      throw new Breach(
        'fresh',
        `${describe(request)} got a copy that was ${ageMs} ms old or more.`,
      );
    }
  }
}

function checkProgress(story: Story): void {
  const { net } = story;
  story.heal();
  for (const id of net.ids) {
    const isServed = (): boolean => {
      const request = net.request(id, `/after-${id}`);
      net.until(() => request.tookMs !== undefined, 2 * TIMEOUT_MS);
      if (!request.found) net.advance(TIMEOUT_MS);
      return request.found !== undefined;
    };
    if (!Array.from({ length: TRIES }).some(isServed)) {
      throw new Breach('progress', `${id} gets nothing, although the faults have stopped.`);
    }
  }
}

export interface Verdict {
  /** Requests that another terminal answered during the faults. A run with none proves little. */
  answered: number;
  /** Names the seed, the scheme and the checker. */
  failure?: string;
}

export function trySeed(seed: number): Verdict {
  try {
    const story = new Story(seed);
    story.suffer();
    for (const check of [checkEndsOnce, checkLimits, checkFreshness, checkProgress]) check(story);
    return { answered: story.requests.filter(({ found }) => found?.hops).length };
  } catch (error) {
    const what =
      error instanceof Breach
        ? `${error.promise}: ${error.message}`
        : `crash: ${(error as Error).stack}`;
    return { answered: 0, failure: `seed ${seed} (${schemeOf(seed)}), ${what}` };
  }
}
