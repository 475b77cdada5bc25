import { limitConnections, type RangeWindow } from '../../../testing/limit-connections.ts';
import { setHidden } from '../../../testing/set-hidden.ts';
import { DEMO_PATHS, talkOfKey } from '../paths.ts';
import type { Task, ToAgent } from '../protocol.ts';
import { AgentSocket } from './socket.ts';
import { expire, takeSnapshot } from './store.ts';
import { tapChannels, tapFetches } from './taps.ts';

/** The demo's hands and eyes in a phone. It runs before the site's scripts, and only in the demo's guide. */

/** A write to the store ends a little after the status has changed, so it is looked at again. */
const LOOK_MS = 1000;

const range = window as unknown as RangeWindow;
const line = new AgentSocket((message) => void hear(message));
let isWelcome = false;

const TASKS: Record<Task, (given: string) => unknown> = {
  open(key) {
    const hash = `#/session/${talkOfKey(key)}`;
    if (location.hash === hash) dispatchEvent(new HashChangeEvent('hashchange'));
    // A frame's history is the stage's too.
    else location.replace(hash);
  },
  expire,
  invite: () => window.hopcache.invite(),
  join: (code) => window.hopcache.join(code),
  accept: (code) => window.hopcache.accept(code),
  staffKey: async () => (await window.hopcache.staff()).key,
  enrol: (code) => window.hopcache.enrol(code),
  announce: (text) => window.hopcache.publish({ topic: 'announcement', content: { text } }),
  checkUplink: () => dispatchEvent(new Event('online')),
};

async function look(): Promise<void> {
  if (!isWelcome) return;
  const snapshot = await takeSnapshot().catch(() => undefined);
  if (snapshot) line.send({ type: 'snapshot', snapshot });
}

function showName(name: string): void {
  const label =
    document.querySelector('demo-name') ??
    document.documentElement.appendChild(document.createElement('demo-name'));
  label.textContent = `You are ${name}`;
  Object.assign((label as HTMLElement).style, {
    position: 'fixed',
    top: '0',
    left: '50%',
    translate: '-50%',
    zIndex: '99',
    padding: '1px 12px 3px',
    borderRadius: '0 0 10px 10px',
    background: '#ffd166',
    color: '#14181f',
    font: '700 14px system-ui',
    pointerEvents: 'none',
  });
}

async function hear(message: ToAgent): Promise<void> {
  if (message.type === 'cut') return range.hopcacheTestCut?.(message.ufrags);
  if (message.type === 'lock') return setHidden(message.isLocked);
  if (message.type === 'welcome') {
    isWelcome = (localStorage.demoRun ??= message.run) === message.run;
    if (message.isGuest) showName(message.name);
    if (isWelcome) return;
    const demoToken = localStorage.demoToken as string;
    await fetch(DEMO_PATHS.wipe, { method: 'POST' });
    localStorage.clear();
    localStorage.demoToken = demoToken;
    return location.replace('/');
  }
  if (message.type !== 'task') return;
  const { id, task, given } = message;
  try {
    const outcome = await TASKS[task](given);
    const value = typeof outcome === 'string' ? outcome : undefined;
    await look();
    line.send({ type: 'result', id, value });
  } catch (error) {
    line.send({ type: 'result', id, error: (error as Error).message });
  }
}

range.hopcacheTestOwns = async (ufrag) => void (await line.ask('owns', ufrag));
range.hopcacheTestReaches = (ufrag) => line.ask('reaches', ufrag);
limitConnections();
tapChannels((report) => line.send(report));
tapFetches((report) => line.send(report));
addEventListener('DOMContentLoaded', () => {
  window.hopcache.addEventListener('change', () => void look());
  setInterval(() => void look(), LOOK_MS);
});
