import { withoutFragment } from '../../bridge/frame-host.ts';
import { onEntryChange } from '../frame-host/platform.ts';
import { isMetered } from '../metered.ts';
import { isControlled } from '../turn.ts';
import { tellWorker } from './registration.ts';

/** What a visitor has seen, though the worker was not asked for it. */

const MAX_NOTED = 5000;
const STAY_MS = 300;

/** Notes what the page asks for. The result has the worker keep it, once that has taken control. */
export function noteLoads(): () => void {
  let controlledAt = Infinity;
  const urls = [location.href];
  const adopt = (): void => {
    if (controlledAt < Infinity && urls.length > 0)
      tellWorker({ hopcache: 'adopt', urls: urls.splice(0) });
  };
  new PerformanceObserver((list) => {
    for (const { name, startTime } of list.getEntries())
      if (startTime < controlledAt && urls.length < MAX_NOTED) urls.push(name);
    adopt();
  }).observe({ type: 'resource', buffered: true });
  return () => {
    controlledAt = performance.now();
    adopt();
  };
}

/** A player that skips never asks for all of a recording, so the worker gets it when it has ended. */
export function keepPlayed(): void {
  const onEnded = ({ target }: Event): void => {
    if (target instanceof HTMLMediaElement && target.currentSrc && !isMetered())
      tellWorker({ hopcache: 'played', url: target.currentSrc });
  };
  if ('serviceWorker' in navigator) addEventListener('ended', onEnded, true);
}

/** A router shows pages that nobody has loaded, so the worker gets each address that is stayed at. */
export function keepVisited(openedAt: URL): void {
  let kept = withoutFragment(openedAt.href);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const keep = (): void => {
    const url = withoutFragment(location.href);
    if (url === kept || !isControlled() || isMetered()) return;
    kept = url;
    tellWorker({ hopcache: 'visited', url });
  };
  const later = (): void => {
    clearTimeout(timer);
    timer = setTimeout(keep, STAY_MS);
  };
  onEntryChange(window, later);
  if (!isControlled()) void window.hopcache.ready.then(later);
  later();
}
