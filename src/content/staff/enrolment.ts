import * as v from 'valibot';
import { fromBase64Url, toBase64Url, utf8 } from '../bytes.ts';
import {
  DELEGATION_FORMAT,
  signedDelegation,
  type Delegation,
  type SignedDelegation,
} from './delegation.ts';
import { sign, type Signer } from '../keys.ts';

const CODE = /(\d)\.([\w-]{43})\.([\w-]{43})\.([\w-]{1,1000})\.([\w-]{86})/;

/** The first thing in a text that is shaped as a phone's key. */
export const staffKeyIn = (text: string): string | undefined =>
  /(?:^|[^\w-])([\w-]{42}[AEIMQUYcgkosw048])(?![\w-])/.exec(text)?.[1];

export async function signDelegation(
  organiser: Signer,
  { key, number, name, topics, until }: Omit<Delegation, 'format' | 'site'>,
): Promise<SignedDelegation> {
  const site = organiser.publicKey;
  const content: Delegation = { format: DELEGATION_FORMAT, site, key, number, name, topics, until };
  return { signature: await sign(organiser, 'delegation', JSON.stringify(content)), content };
}

/** It holds no secret, and is of use only to the phone that has the key. */
export function codeOfDelegation({ signature, content }: SignedDelegation): string {
  const { format, site, key, number, name, topics, until } = content;
  const terms = toBase64Url(utf8(JSON.stringify([number, name, topics, until])));
  return [format, site, key, terms, signature].join('.');
}

/** Its signature is still to be checked. Mail and chat may have put words around it, or broken and quoted it. */
export function delegationOfCode(code: string): SignedDelegation | undefined {
  try {
    const [, format, site, key, terms = '', signature] =
      CODE.exec(code.replace(/[\s>\p{Cf}]/gu, '')) ?? [];
    const text = new TextDecoder().decode(fromBase64Url(terms));
    const [number, name, topics, until] = JSON.parse(text) as unknown[];
    const content = { format: Number(format), site, key, number, name, topics, until };
    return v.parse(signedDelegation, { signature, content });
  } catch {
    return undefined;
  }
}
