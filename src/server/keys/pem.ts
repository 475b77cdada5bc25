import { readUnits } from '../publish/encoding.ts';

const BLOCK = /-----BEGIN\s([A-Z\d\s]+)-----(.*?)-----END\s\1-----/gs;

/** RFC 7468. */
export interface PemBlock {
  label: string;
  der: Buffer;
  isEncrypted: boolean;
}

/** Editors and secret stores add byte-order marks, indent, and join lines. OpenSSL takes none. */
export function readPem(file: Buffer): PemBlock[] {
  return [...readUnits(file).matchAll(BLOCK)].map(([text, label = '', body = '']) => ({
    label,
    der: Buffer.from(body.replace(/\\[rn]|[^A-Za-z\d+/=]/g, ''), 'base64'),
    isEncrypted: text.includes('ENCRYPTED'),
  }));
}

export function writePem({ label, der }: PemBlock): string {
  const lines = der.toString('base64').replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}

export const isPrivateKey = ({ label }: PemBlock): boolean => label.endsWith('PRIVATE KEY');

/** Bytes that give away a copy of a key, in DER or in PEM, however its lines were saved. */
export function spellingsOf(der: Buffer): Buffer[] {
  // A first line may hold little but the algorithm's name, which other keys share.
  const lines = der.toString('base64').match(/.{64}/g) ?? [];
  const line = lines[1] ?? lines[0] ?? der.toString('base64');
  // Without its last zero byte, the UTF-16 form matches either byte order.
  return [der, Buffer.from(line), Buffer.from(line, 'utf16le').subarray(0, -1)];
}

/** True of a key file, and not of a page that quotes a sample key. */
export function isKeyFile(name: string, start: Buffer): boolean {
  const opensWithArmour = /^\s*-----BEGIN /.test(readUnits(start.subarray(0, 64)));
  return (opensWithArmour || /\.(pem|key)$/i.test(name)) && readPem(start).some(isPrivateKey);
}
