import type { PageSource, Unavailable } from '../../api/types.ts';

/**
 * Every word that the badge shows. Each dialog has a table too, which loads with it.
 */
export const strings = {
  title: 'Nearby sharing',
  close: 'Close',
  nearby: { other: '{count} nearby' },
  off: 'Sharing off',
  noUplink: 'Can’t reach website',
  noUplinkAdvice: {
    linked: 'The website cannot be reached. Pages come from this device and from people nearby.',
    alone: 'The website cannot be reached. Pages come from this device only.',
  },
  expiredHint: 'old copy',
  publicHint: 'public copy',
  unsharedHint: 'page not shared',
  askingHint: 'help out?',

  sourceLabel: 'This page',
  source: {
    local: 'From this device',
    peer: {
      one: 'From a device nearby, {count}\u00a0hop away',
      other: 'From a device nearby, {count}\u00a0hops away',
    },
    origin: 'From the website',
    relay: 'From the website, through a device nearby',
    stale: 'An expired copy. It may be out of date.',
  } satisfies Record<PageSource['detail'], unknown>,
  publicCopy:
    'This is the public copy, as anyone would see it. It is not signed in, and its forms may not work.',
  notShared: 'Not one of the shared pages',
  notFound: 'Not found yet',
  reload: 'Load the latest',
  ageLabel: 'Last checked',
  storedLabel: 'Stored here',
  stored: { one: '{count} file, {size}', other: '{count} files, {size}' },

  share: 'Share with people nearby',
  reveals:
    'Sharing keeps this site working when the internet does not. People nearby can see your ' +
    'network address, and which of this site’s public pages you ask for or hold. It uses some ' +
    'battery and data, and may save pages before anyone asks for them.',
  notSaved: 'The setting could not be changed. Reload the page and try again.',

  relay: 'Fetch pages for people nearby',
  relayQuestion: 'Fetch pages for people nearby?',
  relayCost:
    'Gets this site’s public pages for those with no internet. It uses your data, up to a daily limit.',
  relaySpent: 'Today’s limit is reached. Fetching for others starts again tomorrow.',
  relayYes: 'Yes, use my data',
  relayNo: 'No',

  pair: 'Pair by code',
  check: 'Check connection',
  notOpened: 'That could not be opened. Reload the page and try again.',

  unavailable: {
    'insecure-context': 'Sharing needs HTTPS, and this page was opened without it.',
    'no-service-worker':
      'Sharing does not work inside another app or in a private window. Open this page in Safari, Chrome or Firefox.',
    'no-storage': 'Sharing needs to store pages, and this browser blocks storage for this site.',
    'no-ed25519': 'This browser cannot check the site’s signature. A newer version can.',
    'no-webrtc': 'Sharing needs WebRTC, which is turned off in this browser.',
    removed: 'The organiser has switched sharing off for this site.',
    'other-worker': 'This site stores its pages in another way, which leaves no room for sharing.',
    failed: 'Sharing could not start. Reload the page to try again.',
  } satisfies Record<Unavailable, string>,
  stillWorks: 'The site works as usual while you are online.',
};
