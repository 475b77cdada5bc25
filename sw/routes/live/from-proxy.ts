import { BLOCK_BYTES } from '../../../src/content/record.ts';
import { isTrouble, LIVE_HEADERS } from '../../../src/peer/origin/live-protocol.ts';
import { chunksOf } from '../../../src/peer/origin/origin.ts';
import { MAX_BUFFERED_BLOCKS } from '../../../src/peer/transfer/body.ts';
import type { Uplink } from '../../sources/uplink.ts';
import type { Answer } from '../job.ts';

/** `trouble`: the site answers, and cannot give the document. `stranger`: it was not the site. */
export type Finding = 'sound' | 'trouble' | 'stranger' | 'broken';

/** What to make of the network's answer on a live site. With a copy at hand, it must prove more. */
export async function examine(
  response: Response,
  hasCopy: boolean,
  uplink: Uplink,
): Promise<Finding> {
  const { headers, status } = response;
  if (isTrouble(status)) return 'trouble';
  // A redirect hides its headers, and a server before the proxy may answer some paths itself.
  if (!headers.has(LIVE_HEADERS.visitor))
    return (hasCopy || uplink.isDown) && !(await uplink.check()) ? 'stranger' : 'sound';
  if (!hasCopy || !headers.has(LIVE_HEADERS.record)) return 'sound';
  let size = 0;
  try {
    for await (const chunk of chunksOf(response.clone())) {
      if ((size += chunk.length) > MAX_BUFFERED_BLOCKS * BLOCK_BYTES) break;
    }
    return 'sound';
  } catch {
    return 'broken';
  }
}

/** The proxy has sent the public copy, as its origin has failed. */
export const isStandIn = ({ headers }: Response): boolean =>
  /; detail=public/.test(headers.get('cache-status') ?? '');

/** So that the badge can say that this is not the visitor's own page. */
export const asPublic = ({ response, from }: Answer): Answer => ({
  response,
  from: from && { ...from, isPublic: true },
});
