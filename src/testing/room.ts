import { availableParallelism, freemem } from 'node:os';

/** A visitor's page and service worker, as Chromium runs them. */
const BYTES_EACH = 80e6;
/** Past this, links that are sound time out for want of a turn on the processor. */
const VISITORS_A_CORE = 16;

/** The machine cannot do what was asked, and the message says what it can. */
export class MachineError extends Error {}

export function checkRoomFor(
  count: number,
  { cores, freeBytes } = { cores: availableParallelism(), freeBytes: availableBytes() },
): void {
  const most = Math.min(cores * VISITORS_A_CORE, Math.floor(freeBytes / BYTES_EACH));
  if (count <= most) return;
  const has = `${cores} ${cores === 1 ? 'core' : 'cores'} and ${(freeBytes / 1e9).toFixed(1)} GB free`;
  throw new MachineError(
    `This machine has room for about ${most} browsers, not ${count}. It has ${has}; ` +
      `each browser takes ${BYTES_EACH / 1e6} MB, and a core runs ${VISITORS_A_CORE}.`,
  );
}

/** A container's limit counts too. */
const availableBytes = (): number => Math.min(freemem(), process.constrainedMemory() || Infinity);
