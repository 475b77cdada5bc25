import { HopcacheStrategy } from 'hopcache/sw';
import { registerRoute } from 'workbox-routing';

// The site's own routes come first, and work as they did.
registerRoute('/greeting', async () => new Response('Hello from the worker.'));

const apologise = {
  handlerDidError: async () => new Response('Ask at the desk.', { status: 503 }),
};
const hopcache = new HopcacheStrategy({ plugins: [apologise] });
registerRoute(hopcache.match, hopcache);
