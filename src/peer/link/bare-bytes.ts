/** The three helpers that simple-peer takes from `uint8-util`. The build puts these in its place. */

export const randomBytes = (size: number): Uint8Array =>
  crypto.getRandomValues(new Uint8Array(size));

export const arr2hex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

export const text2arr = (text: string): Uint8Array => new TextEncoder().encode(text);
