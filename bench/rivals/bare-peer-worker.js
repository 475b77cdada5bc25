// Asks the page for each document over one lasting port. The benchmark has one fetch under way.
let page;

self.addEventListener('message', ({ ports }) => {
  [page] = ports;
  page.postMessage('ready');
});

self.addEventListener('fetch', (event) => {
  const { pathname } = new URL(event.request.url);
  if (!pathname.startsWith('/documents/')) return;
  event.respondWith(
    new Promise((resolve) => {
      page.onmessage = ({ data }) => resolve(new Response(data));
      page.postMessage(pathname);
    }),
  );
});
