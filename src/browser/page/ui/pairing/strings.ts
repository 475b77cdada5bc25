import { PAIRING_MESSAGES } from '../../../../peer/pairing/errors.ts';

/** Every word of the pairing dialog. */
export const strings = {
  title: 'Pair by code',
  progress: 'Step {step} of 2',
  steps: {
    start: {
      title: 'Link to someone beside you',
      advice:
        'No internet is needed. Join the same Wi‑Fi or hotspot, and open this on both devices. One of you shows a code, and the other scans it.',
    },
    camera: {
      title: 'Allow the camera',
      advice: 'It reads the other device’s code. No picture is kept or sent.',
    },
    preparing: { title: 'Making a code…', advice: 'This takes a moment.' },
    'show-invite': {
      title: 'Show this invite',
      advice: 'On the other device, choose “Scan an invite” and point it here.',
    },
    'scan-reply': {
      title: 'Scan their reply',
      advice: 'The other device shows a reply once it has read your invite.',
    },
    'scan-invite': {
      title: 'Scan their invite',
      advice: 'On the other device, choose “Show an invite”.',
    },
    'show-reply': {
      title: 'Show this reply',
      advice: 'On the other device, choose “Scan their reply” and point it here.',
    },
    linking: { title: 'Linking…', advice: 'Keep this open on both devices.' },
    linked: {
      title: 'You are linked',
      advice: 'Your devices now share this site’s pages. Keep the site open to stay linked.',
    },
    'linked-already': {
      title: 'You are linked already',
      advice: 'There is no need to pair. You can close this on both devices.',
    },
    failed: { title: 'Pairing did not work', advice: '' },
  },
  refusals: { ...PAIRING_MESSAGES },
  expired: 'This code is too old to use. Try again for a new one.',
  unexpected: 'Something went wrong on this device. Try again.',

  invite: 'Show an invite',
  join: 'Scan an invite',
  skipCamera: 'Go on without the camera',
  scanReply: 'Scan their reply',
  back: 'Show my invite',
  restart: 'Start again',
  rescan: 'Scan a new invite',
  retry: 'Try again',
  check: 'Check connection',
  done: 'Done',

  picture: 'Pairing code, as a QR code',
  noCamera: {
    refused:
      'The camera is not allowed for this site. Allow it in the browser’s settings and start again, or paste the code.',
    missing: 'No camera could be opened. Paste the code instead.',
    skipped: 'The camera is off. Paste the code instead.',
  },
  copyInstead: 'Send it as text instead',
  ownCode: 'Your code',
  copy: 'Copy',
  copied: 'Copied. Send it to the other device.',
  notCopied: 'The code is selected. Copy it with your browser’s menu.',
  pasteInstead: 'Paste it as text instead',
  theirCode: 'Their code',
  use: 'Use code',
};
