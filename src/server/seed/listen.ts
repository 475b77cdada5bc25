import { networkInterfaces } from 'node:os';
import { isLocalAddress, writeAddress } from '../../peer/dial/address.ts';
import { causeOf, codeOf, GatewayError, type Warn } from '../failure.ts';
import { fingerprintOf, newCertificate, readIdentity, SEED_IDENTITY_FORMAT } from './identity.ts';
import { tokenFrom } from '../status/route.ts';
import { SeedPort } from './port/seed-port.ts';
import type { SeedStore } from './store.ts';

/** Tried at the first start. It lies below the range that systems hand out at random. */
const USUAL_PORT = 7441;
/** Each makes a poster's code denser, and is one more for every phone to dial. */
const MAX_HOSTS = 3;
/** Containers, virtual machines and VPNs, which no phone can reach. */
const VIRTUAL = /^(docker|br-|veth|virbr|vmnet|vboxnet|tun|utun|wg|tailscale|vEthernet)/;
/** The list of interfaces is asked for no more often, as it takes a millisecond. */
const HOSTS_MS = 2000;

export interface Listening {
  port: SeedPort;
  /** Made from its identity, so it lasts as long. */
  statusToken: string;
  /** They follow the computer's own, which DHCP may change. */
  addresses(): string[];
}

function ownHosts(): string[] {
  const all = Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ family, internal }) => family === 'IPv4' && !internal)
      .map(({ address }) => ({ address, isVirtual: VIRTUAL.test(name) })),
  );
  const real = all.filter(({ isVirtual }) => !isVirtual);
  return (real.length > 0 ? real : all).map(({ address }) => address);
}

/** Opens the seed's port, under the identity that it had before if there is one. */
export async function listen(
  store: SeedStore,
  given: { port?: number | undefined; host?: string | undefined },
  warn: Warn,
): Promise<Listening> {
  const stored = await store.read('identity');
  const identity = readIdentity(stored);
  if (!identity && store.has('identity'))
    warn("The seed's identity was damaged, so it has a new address. Print its poster again.");
  const certificate = identity ?? newCertificate();
  const wanted = given.port ?? identity?.port ?? USUAL_PORT;
  const port = await SeedPort.open(certificate, wanted, given.host)
    .catch((error: unknown) => {
      if (codeOf(error) !== 'EADDRINUSE' || given.port !== undefined) throw error;
      if (identity)
        warn(
          `UDP port ${wanted} is in use, so earlier posters will not lead to this seed. ` +
            'Stop the program that has the port, and start the seed again.',
        );
      return SeedPort.open(certificate, 0, given.host);
    })
    .catch((error: unknown) => {
      const [code, flag] =
        codeOf(error) === 'EADDRINUSE'
          ? (['port-in-use', '--port'] as const)
          : (['listen', '--host'] as const);
      throw new GatewayError(
        code,
        `Cannot listen on UDP ${given.host ?? '0.0.0.0'}:${wanted}: ${causeOf(error)}. Give another ${flag}.`,
      );
    });
  // A port that was taken for want of the usual one is for this run only.
  if (!identity || (given.port !== undefined && port.port !== identity.port)) {
    await store.save('identity', { ...certificate, format: SEED_IDENTITY_FORMAT, port: port.port });
  }

  const fingerprint = fingerprintOf(certificate);
  const isEverywhere = given.host === undefined || given.host === '0.0.0.0';
  let known = { at: -Infinity, addresses: [] as string[] };
  const addresses = (): string[] => {
    if (performance.now() - known.at < HOSTS_MS) return known.addresses;
    const all = (isEverywhere ? ownHosts() : [given.host as string])
      .map((host) => writeAddress({ host, port: port.port, fingerprint }))
      .sort((one, other) => Number(isLocalAddress(other)) - Number(isLocalAddress(one)));
    known = { at: performance.now(), addresses: all.slice(0, MAX_HOSTS) };
    return known.addresses;
  };
  return { port, addresses, statusToken: tokenFrom(certificate.key) };
}
