import { signCatalogue, type Catalogue } from './catalogue.ts';
import { generateSigner, type PublicKey } from './keys.ts';
import { createRecord, type DocumentRecord } from './record.ts';

/** By path: a document's text, or null to remove it. */
type Changes = Record<string, string | null>;

export interface TestPublisher {
  site: PublicKey;
  /** Signs the last release with these changes, under the next number. */
  release(changes: Changes): Promise<Catalogue>;
}

export const pages = (count: number, text = 'first'): Changes =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`/talks/${at}.html`, text]));

/** Its records are as long as real ones, and describe no real bytes. */
export async function testPublisher(): Promise<TestPublisher> {
  const signer = await generateSigner();
  const records = new Map<string, DocumentRecord>();
  const headers = { 'content-type': 'text/html; charset=utf-8' };
  let number = 0;
  return {
    site: signer.publicKey,
    async release(changes) {
      const applying = Object.entries(changes).map(async ([path, text]) => {
        if (text === null) return records.delete(path);
        const facts = { path, status: 200, headers, size: text.length, ttlSeconds: 300 };
        return records.set(path, await createRecord({ ...facts, blocks: [text.padEnd(43, '_')] }));
      });
      await Promise.all(applying);
      return signCatalogue(signer, ++number, [...records.values()]);
    },
  };
}
