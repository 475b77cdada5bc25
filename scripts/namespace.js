import { installDebianPackage } from './install.js';
import { Failure, succeeds } from './run.js';

/**
 * Chromium gathers no ICE candidate without a default route, so this adds one that leads nowhere.
 * `addrgenmode none` keeps IPv6 addresses from appearing seconds later, which Chromium takes for a
 * change of network, failing the requests under way. 192.0.2.0/24 is never routed (RFC 5737).
 */
const SET_UP = `
  set -e
  ip() { PATH="$PATH:/usr/sbin:/sbin" command ip "$@"; }
  ip link set lo up
  ip link add near type veth peer name far
  for end in near far; do
    ip link set $end addrgenmode none 2>/dev/null || true
    ip link set $end up
  done
  ip address add 192.0.2.2/24 dev near
  ip route add default via 192.0.2.1
  exec "$@"
`;

/** Root needs only a network namespace. Others first become root of a user namespace. */
const findPrefix = () =>
  ['-n', '-rn']
    .map((flags) => ['unshare', flags, 'sh', '-c', SET_UP, 'sh'])
    .find(([command, ...args]) => succeeds(command, [...args, 'true']));

/**
 * The words that, put before a command, run it in a network of its own. WebRTC sends mDNS and
 * connectivity checks on every interface, and none of that should leave the machine.
 */
export async function privateNetworkPrefix() {
  if (process.platform !== 'linux' || process.env.HOPCACHE_NETWORK === 'host') return [];
  if (!succeeds('sh', ['-c', 'PATH="$PATH:/usr/sbin:/sbin" command -v ip'])) {
    await installDebianPackage('iproute2');
  }
  const prefix = findPrefix();
  if (prefix) return [...prefix, 'env', 'HOPCACHE_NETWORK=private'];
  throw new Failure(
    'Cannot make a private network for the browsers. That takes `unshare`, `ip` (iproute2), and ' +
      "root or unprivileged user namespaces. To use this machine's own network, where WebRTC " +
      'will send mDNS, set HOPCACHE_NETWORK=host.',
  );
}
