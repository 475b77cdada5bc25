/** The lab's service worker. The demo's server puts the list of files at the head of this one. */
const worker = self as unknown as ServiceWorkerGlobalScope & {
  kept: { paths: string[]; version: string };
};
const PREFIX = 'hopcache lab ';
const cacheName = PREFIX + worker.kept.version;

async function dropOlder(): Promise<void> {
  const older = (await caches.keys()).filter(
    (name) => name.startsWith(PREFIX) && name !== cacheName,
  );
  await Promise.all([worker.clients.claim(), ...older.map((name) => caches.delete(name))]);
}

worker.addEventListener('install', (event) => {
  void worker.skipWaiting();
  event.waitUntil(caches.open(cacheName).then((cache) => cache.addAll(worker.kept.paths)));
});
worker.addEventListener('activate', (event) => event.waitUntil(dropOlder()));
worker.addEventListener('fetch', (event) => {
  const { pathname, search } = new URL(event.request.url);
  if (pathname === '/lab') return event.respondWith(Response.redirect(`/lab/${search}`));
  const kept = async (): Promise<Response> =>
    (await caches.match(event.request, { cacheName, ignoreSearch: true })) ?? Response.error();
  event.respondWith(
    fetch(event.request).then((response) => (response.ok ? response : kept()), kept),
  );
});
