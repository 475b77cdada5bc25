import { precacheAndRoute } from 'workbox-precaching';

// One page, where a real manifest would list the site and take longer to start.
precacheAndRoute([{ url: '/rival.txt', revision: '1' }]);
