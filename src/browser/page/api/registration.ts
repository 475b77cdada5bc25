import { registrations } from '../own/registrations.ts';
import { siteLoaded } from '../turn.ts';
import type { ToWorker, Welcome } from '../../bridge/protocol.ts';
import { setStandInVerifier, type Verifier } from '../../../content/keys.ts';
import type { PageConfig } from '../../../content/site-config.ts';
import { OWN_PATHS } from '../../../content/paths.ts';
import type { Unavailable } from './types.ts';

export type Setup = Extract<Welcome, { config: unknown }>;
export type Greeting = Setup | { unavailable: Unavailable };

/** A worker that was stopped while it answered is asked again. */
const HELLO_MS = 3000;
const HELLOS = 5;
const TAKEOVER_MS = 1000;

export const pageConfig = (): PageConfig =>
  (globalThis as { HOPCACHE_PAGE?: PageConfig }).HOPCACHE_PAGE ?? {};

export function tellWorker(message: ToWorker, port?: MessagePort): void {
  navigator.serviceWorker.controller?.postMessage(message, port ? [port] : []);
}

/** Starts the site's worker, and waits until it controls this page. */
export async function meetWorker(root: URL): Promise<Greeting> {
  if (!isSecureContext) return { unavailable: 'insecure-context' };
  const { isRemoved, hasOwnWorker } = pageConfig();
  if (isRemoved) return { unavailable: 'removed' };
  let url = new URL(OWN_PATHS.worker, root).href;
  let registration: ServiceWorkerRegistration | undefined;
  try {
    const workers = navigator.serviceWorker;
    registration = await workers.getRegistration(root);
    if (hasOwnWorker) {
      registration = await siteRegistration(root);
      url = registration?.active?.scriptURL ?? '';
    } else if (registration?.active?.scriptURL !== url) {
      await siteLoaded();
      if (await hasRival(root)) return { unavailable: 'other-worker' };
      // Registering again would queue behind an update check, which hangs while the origin does.
      registration = await workers.register(url);
    }
  } catch (error) {
    // A failed download is a `TypeError` too, but only where the API exists.
    const isFailure = error instanceof TypeError && 'serviceWorker' in navigator;
    return { unavailable: isFailure ? 'failed' : 'no-service-worker' };
  }
  if (!registration || !navigator.locks) return { unavailable: 'no-service-worker' };

  if (!hasOwnWorker) hurryUpdates(registration);
  const worker = await activated(registration, url);
  if (worker) setStandInVerifier(verifierIn(worker));
  const greeting = (worker && (await greet(worker))) ?? {
    unavailable: (await hasRival(root)) ? 'other-worker' : 'failed',
  };
  if ('config' in greeting && !navigator.serviceWorker.controller) await claimed();
  return greeting;
}

/**
 * Whether the site has a worker of its own in our place. The two would replace each other at every
 * page, so ours gives way, unless the site no longer serves that one.
 */
export async function hasRival(root: URL): Promise<boolean> {
  if (pageConfig().hasOwnWorker) return false;
  // Most sites register theirs as the page has loaded, which is just now.
  await new Promise((resolve) => setTimeout(resolve));
  await Promise.allSettled(registrations);
  const { scope, installing, waiting, active } =
    (await navigator.serviceWorker.getRegistration(root)) ?? {};
  const url = (installing ?? waiting ?? active)?.scriptURL;
  if (!url || scope !== root.href || url === root.href + OWN_PATHS.worker) return false;
  const response = await fetch(url, { method: 'HEAD', cache: 'no-store' }).catch(() => undefined);
  const isServed =
    !response ||
    response.status >= 500 ||
    (response.ok && /script/.test(response.headers.get('content-type') ?? ''));
  if (isServed)
    console.warn(
      `Hopcache is off, since the site has another service worker: ${url}. Run "hopcache check".`,
    );
  return isServed;
}

/**
 * Chromium stops the old worker so that a new one can take over. A request at that moment starts the
 * old one again, and the new one then waits for five minutes, unless it asks a second time.
 */
function hurryUpdates(registration: ServiceWorkerRegistration): void {
  const hurry = (): unknown =>
    setTimeout(
      () => registration.waiting?.postMessage({ hopcache: 'take-over' } satisfies ToWorker),
      TAKEOVER_MS,
    );
  const watch = (): void => registration.installing?.addEventListener('statechange', hurry);
  registration.addEventListener('updatefound', watch);
  watch();
  hurry();
}

/** The site's own script registers its worker, often only once the page has loaded. */
async function siteRegistration(root: URL): Promise<ServiceWorkerRegistration | undefined> {
  const workers = navigator.serviceWorker;
  do {
    const later = new Promise<undefined>((resolve) => setTimeout(resolve, HELLOS * HELLO_MS));
    const registration = await Promise.race([workers.ready, later]);
    if (registration) return registration;
  } while (document.readyState !== 'complete' || (await workers.getRegistration(root)));
  return undefined;
}

async function activated(
  { active, waiting, installing }: ServiceWorkerRegistration,
  url: string,
): Promise<ServiceWorker | undefined> {
  const worker = [active, waiting, installing].find((each) => each?.scriptURL === url);
  while (worker && worker.state !== 'redundant') {
    if (worker.state === 'activated') return worker;
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  return undefined;
}

export const greet = (worker: ServiceWorker): Promise<Welcome | undefined> =>
  ask(worker, { hopcache: 'hello' });

export async function keepEarlyFiles(): Promise<void> {
  const { controller } = navigator.serviceWorker;
  if (controller) await ask(controller, { hopcache: 'keep-early' });
}

/** Only the worker loads a verifier, since it alone is sure to have that offline. */
const verifierIn =
  (worker: ServiceWorker): Verifier =>
  async (...signed) =>
    (await ask<boolean>(worker, { hopcache: 'verify', signed })) ??
    Promise.reject(new Error('The worker did not check the signature.'));

async function ask<T>(worker: ServiceWorker, question: ToWorker): Promise<T | undefined> {
  for (let attempt = 0; attempt < HELLOS; attempt++) {
    const { port1, port2 } = new MessageChannel();
    const isReplaced = worker.state === 'redundant';
    const current = (isReplaced && navigator.serviceWorker.controller) || worker;
    current.postMessage(question, [port2]);
    const answer = await new Promise<T | undefined>((resolve) => {
      port1.onmessage = ({ data }) => resolve(data);
      setTimeout(resolve, HELLO_MS);
    });
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** A page outside the site's root is never claimed. */
function claimed(): Promise<unknown> {
  return new Promise((resolve) => {
    navigator.serviceWorker.addEventListener('controllerchange', resolve, { once: true });
    setTimeout(resolve, HELLO_MS);
  });
}
