import { sign, type KeyPairKeyObjectResult } from 'node:crypto';
import { writePem } from './pem.ts';

function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size =
    length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

/** The least that RFC 5280 allows, for a P-256 pair and a year up to 2049. Node cannot make certificates. */
export function selfSigned(
  { publicKey, privateKey }: KeyPairKeyObjectResult,
  commonName: string,
  expiryYear: string,
): string {
  const sequence = (...parts: Buffer[]): Buffer => der(0x30, ...parts);
  const oid = (hex: string): Buffer => der(0x06, Buffer.from(hex, 'hex'));
  const time = (year: string): Buffer => der(0x17, Buffer.from(`${year.slice(2)}0101000000Z`));
  const ecdsaSha256 = sequence(oid('2a8648ce3d040302'));
  const name = sequence(der(0x31, sequence(oid('550403'), der(0x0c, Buffer.from(commonName)))));
  const validity = sequence(time('2000'), time(expiryYear));
  const spki = publicKey.export({ type: 'spki', format: 'der' });
  const body = sequence(der(0x02, Buffer.of(1)), ecdsaSha256, name, validity, name, spki);
  const signature = der(0x03, Buffer.of(0), sign('sha256', body, privateKey));
  const whole = sequence(body, ecdsaSha256, signature);
  return writePem({ label: 'CERTIFICATE', der: whole, isEncrypted: false });
}
