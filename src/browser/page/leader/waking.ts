import { onTabEvent } from '../own/events.ts';

const BEAT_MS = 1000;
/** A busy page is late with its timers too, but seldom by this much. */
const ASLEEP_MS = 3000;
/** One waking often brings several events. */
const GATHER_MS = 500;

/** Runs `woken` when the page becomes visible, has been asleep, or finds itself on another network. */
export function watchForWaking(woken: () => void, signal: AbortSignal): void {
  let wokenAt = -Infinity;
  const wake = (): void => {
    if (document.hidden || Math.abs(Date.now() - wokenAt) < GATHER_MS) return;
    wokenAt = Date.now();
    woken();
  };
  onTabEvent('visibilitychange', wake, { signal });
  onTabEvent('online', woken, { signal });
  // Only Chromium has this. It also fires when its estimate of the speed changes.
  const { connection } = navigator as { connection?: EventTarget & { type?: string } };
  let type = connection?.type;
  connection?.addEventListener?.('change', () => type !== (type = connection.type) && woken(), {
    signal,
  });

  // A laptop's lid tells the page nothing. The wall clock runs during sleep, where others may not.
  let beatAt = Date.now();
  const timer = setInterval(() => {
    if (Date.now() - beatAt > ASLEEP_MS) wake();
    beatAt = Date.now();
  }, BEAT_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
}
