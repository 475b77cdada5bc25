import { fromBase64Url, toBase64Url, utf8, type Bytes } from './bytes.ts';

/** The 32 bytes of an Ed25519 public key, in base64url. It names the site. */
export type PublicKey = string;

export interface Signer {
  publicKey: PublicKey;
  privateKey: CryptoKey;
}

/** Signed with the text, so that a signature made for one purpose is void for every other. */
export type Purpose = 'catalogue' | 'record' | 'delegation' | 'bulletin';

const signedBytes = (purpose: Purpose, text: string): Uint8Array<ArrayBuffer> =>
  utf8(`hopcache ${purpose}\n${text}`);

/** A key that lives in memory and cannot be exported. */
export async function generateSigner(): Promise<Signer> {
  const pair = await crypto.subtle.generateKey('Ed25519', false, ['sign', 'verify']);
  const { publicKey, privateKey } = pair as CryptoKeyPair;
  const raw = await crypto.subtle.exportKey('raw', publicKey);
  return { publicKey: toBase64Url(new Uint8Array(raw)), privateKey };
}

export async function sign(signer: Signer, purpose: Purpose, text: string): Promise<string> {
  const bytes = signedBytes(purpose, text);
  return toBase64Url(new Uint8Array(await crypto.subtle.sign('Ed25519', signer.privateKey, bytes)));
}

/** Checks an Ed25519 signature. It rejects if it cannot tell. */
export type Verifier = (key: Bytes, signature: Bytes, message: Bytes) => Promise<boolean>;

let standIn: Verifier | undefined;

/** Sets what checks signatures in a browser whose WebCrypto has no Ed25519. */
export function setStandInVerifier(verifier: Verifier): void {
  standIn = verifier;
}

export async function verify(
  publicKey: PublicKey,
  purpose: Purpose,
  text: string,
  signature: string,
): Promise<boolean> {
  if (!/^[\w-]{86}$/.test(signature)) return false;
  const [raw, signed] = [fromBase64Url(publicKey), fromBase64Url(signature)];
  const message = signedBytes(purpose, text);
  return crypto.subtle.importKey('raw', raw, 'Ed25519', false, ['verify']).then(
    (key) => crypto.subtle.verify('Ed25519', key, signed, message),
    (error: unknown) => standIn?.(raw, signed, message) ?? Promise.reject(error),
  );
}

/** Whether signatures can be checked here. That loads the stand-in, where it is needed. */
export const canVerify = (publicKey: PublicKey): Promise<boolean> =>
  verify(publicKey, 'catalogue', '', 'A'.repeat(86)).then(
    () => true,
    () => false,
  );
