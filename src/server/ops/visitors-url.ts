import { networkInterfaces } from 'node:os';

function lanAddress(): string | undefined {
  const all = Object.values(networkInterfaces()).flat();
  return all.find((each) => each?.family === 'IPv4' && !each.internal)?.address;
}

/** A guess at the address that other devices use: the certificate's name, or this machine's. */
export function visitorsUrl(
  listening: string,
  host: string | undefined,
  names: string[] = [],
): string {
  const url = new URL(listening);
  const isEverywhere = /^(0\.0\.0\.0|\[?::\]?)$/.test(host ?? '');
  const named =
    names.includes(url.hostname) && !isEverywhere
      ? undefined
      : names.find((name) => !name.includes('*'));
  url.hostname = named ?? (isEverywhere ? lanAddress() : undefined) ?? url.hostname;
  return url.href;
}
