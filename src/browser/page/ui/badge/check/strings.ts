import { strings as badge } from '../strings.ts';
import type { Verdict } from './diagnose.ts';

/** Every word of the connection check. */
export const strings = {
  title: 'Connection check',
  verdicts: {
    'no-https': {
      title: 'This page is not on HTTPS',
      advice:
        'Browsers allow sharing only on secure pages. Open the site’s https:// address. If it has none, tell the organiser.',
    },
    unavailable: { title: 'Sharing cannot run here', advice: badge.stillWorks },
    'sharing-off': {
      title: 'Sharing is off',
      advice: 'Turn it on to get pages from people nearby when the internet is down.',
    },
    linked: {
      title: 'Sharing works',
      advice: 'Keep this page open. Sharing pauses while the screen is locked.',
    },
    checking: { title: 'Checking…', advice: 'This takes a moment.' },
    'mobile-data': {
      title: 'This device is using mobile data',
      advice:
        'A phone may prefer mobile data to a Wi‑Fi with no internet, and people on that Wi‑Fi then cannot reach it. Join the Wi‑Fi, and choose to stay connected or turn mobile data off. Or pair by code and allow the camera.',
    },
    'no-candidate': {
      title: 'This device has no network address',
      advice:
        'Join the same Wi‑Fi or hotspot as the others, and turn off any VPN. If you are on it already, pair by code and allow the camera: on some networks a browser hides its address until then.',
    },
    unreachable: {
      title: 'Others are here, but out of reach',
      advice:
        'Make sure that you are on the same Wi‑Fi, and turn mobile data off. If that does not help, the Wi‑Fi probably keeps its users apart: join a phone’s hotspot together, or ask the organiser to turn off client isolation.',
    },
    'local-network-denied': {
      title: 'The local network is blocked for this site',
      advice:
        'The browser was told to block it, so a meeting server on this Wi‑Fi is out of reach. Tap the icon beside the address, open the site’s permissions, and allow “Local network”. Or pair by code.',
    },
    'no-signaling': {
      title: 'The meeting server does not answer',
      advice:
        'Devices find each other through it, and this one will keep trying. Meanwhile, pair by code with someone on the same Wi‑Fi. One link is enough to find the rest. If the Wi‑Fi has no internet, turn mobile data off.',
    },
    calling: { title: 'Linking to others…', advice: 'This takes a few seconds.' },
    'nobody-near': {
      title: 'Nobody is near yet',
      advice:
        'All is well on this device. Ask someone on the same Wi‑Fi to open this site. If they have it open with no internet, pair by code.',
    },
  } satisfies Record<Verdict, { title: string; advice: string }>,

  localNetworkPrompt: 'If the browser asks to reach devices on your local network, choose Allow.',

  rewritten: {
    title: 'The host changes some files',
    more: '{paths} and more',
    advice:
      'It rewrites {paths}. Such files are shown, but not shared. The organiser can turn off the host’s minifying or script injection, or upload the site again.',
  },

  https: { label: 'Secure page', good: 'HTTPS', bad: 'No HTTPS' },
  address: { label: 'Network address', good: 'Found', bad: 'None' },
  mobileAddress: 'Mobile data',
  signaling: { label: 'Meeting server', good: 'Connected', bad: 'No answer' },
  seenLabel: 'Seen nearby',
  linkedLabel: 'Linked to',
  nobody: 'Nobody',
  devices: { one: '{count} device', other: '{count} devices' },
  notChecked: 'Not checked',

  turnOn: 'Turn sharing on',
  done: 'Done',
};
