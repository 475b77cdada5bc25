import { inRange, type Ends } from './medium.ts';
import type { SimulatedWebRtc } from './simulated-webrtc.ts';

const LOOK_EVERY_MS = 1000;

/** Has terminals pair when they come into range, and lose the link when they part. No server helps. */
export function linkByRange(ends: Ends, webRtc: SimulatedWebRtc): void {
  const { clock, ids, observer, settings } = ends;
  const near = ids.map(() => new Set<number>());
  const reaches = (a: number, b: number): boolean => near[a]?.has(b) ?? false;
  const meet = (a: number, b: number): void => {
    if (!reaches(a, b) || webRtc.linksOf(a).includes(b)) return;
    webRtc.pair(a, b);
  };
  const look = (): void => {
    const before = [...near];
    for (const node of ids.keys()) near[node] = new Set(inRange(ends, node));
    for (const [a, others] of before.entries()) {
      for (const b of new Set([...others, ...(near[a] ?? [])])) {
        if (b < a || others.has(b) === reaches(a, b)) continue;
        observer.met(a, b, reaches(a, b));
        if (reaches(a, b)) clock.after(settings.linkMs, () => meet(a, b));
        else webRtc.cut(a, b);
      }
    }
    clock.after(LOOK_EVERY_MS, look);
  };
  webRtc.reaches = reaches;
  webRtc.server.stop();
  clock.at(0, look);
}
