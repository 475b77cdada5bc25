/** What went wrong and what to do next, in words for a visitor. */
export const PAIRING_MESSAGES = {
  'not-a-code': 'That is not a pairing code. Use the one that this site shows on the other device.',
  damaged: 'Part of that code is missing or changed. Scan it again, or copy all of it.',
  'other-version':
    'That code is from another version of this site. Reload both devices when they are online.',
  'other-site': 'That code is for another site. Open the same site on both devices.',
  'own-code': 'That is this device’s own code. Use the one on the other device.',
  'not-an-invite':
    'That is a reply, and an invite comes first. On the other device, start again and show an invite.',
  'not-a-reply':
    'That is an invite, not a reply. Let the other device scan yours, and it will show a reply.',
  old: 'That reply answers an old invite, or someone else’s. Start again on both devices.',
  used: 'That code has been used, and each works only once. Start again on both devices.',
  'no-address':
    'This device has no network address to offer. Join the same Wi‑Fi or hotspot as the other device, and allow the camera.',
  unreachable:
    'The two devices could not reach each other. Put both on the same Wi‑Fi. If they are, it may keep its users apart: use a phone’s hotspot.',
  cancelled: 'Pairing was stopped before it finished. Start again.',
  unsupported: 'This browser could not make a connection for pairing. Try another browser.',
};

export type PairingErrorCode = keyof typeof PAIRING_MESSAGES;

export class PairingError extends Error {
  override readonly name = 'PairingError';
  readonly code: PairingErrorCode;

  constructor(code: PairingErrorCode, options?: ErrorOptions) {
    super(PAIRING_MESSAGES[code], options);
    this.code = code;
  }
}
