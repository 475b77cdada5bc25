import { sign, verify, type PublicKey, type Signer } from './keys.ts';
import { RECORD_FORMAT, type DocumentRecord } from './record.ts';

/** A record that carries its own signature, as a proxied document's does. */
export type SealedRecord = DocumentRecord & Required<Pick<DocumentRecord, 'seal'>>;

export const isSealed = (record: DocumentRecord): record is SealedRecord =>
  record.seal !== undefined;

const textOf = (record: SealedRecord): string =>
  JSON.stringify({ ...record, seal: { ...record.seal, signature: '' } });

export async function sealRecord(
  signer: Signer,
  record: DocumentRecord,
  signedAt: number,
): Promise<SealedRecord> {
  const draft = { ...record, seal: { site: signer.publicKey, signedAt, signature: '' } };
  draft.seal.signature = await sign(signer, 'record', textOf(draft));
  return draft;
}

/** Checks a record from anywhere. Undefined unless the site signed it, in a format known here. */
export async function openSealed(
  site: PublicKey,
  data: unknown,
): Promise<SealedRecord | undefined> {
  const record = data as SealedRecord;
  try {
    const holds = await verify(site, 'record', textOf(record), record.seal.signature);
    return holds && record.format === RECORD_FORMAT ? record : undefined;
  } catch {
    return undefined;
  }
}
