import { Option, type Command } from 'commander';
import { DEFAULT_LIMITS } from '../../signaling/limits.ts';
import { RANGES, type AnsweredRequest, type ServerOptions } from '../server/config/options.ts';
import { nonEmpty, wholeNumber } from './flags.ts';
import { addLogFlag, say, warn } from './output.ts';

interface ServerFlags extends Pick<
  ServerOptions,
  'port' | 'host' | 'redis' | 'trustProxy' | 'maxConnections' | 'metricsToken' | 'statusToken'
> {
  tlsCert?: string;
  tlsKey?: string;
  logRequests?: true;
}

const proxiesOf = (text: string): ServerOptions['trustProxy'] =>
  /^\d+$/.test(text) ? Number(text) : text.split(',').map((each) => each.trim());

/** A secret on the command line shows in the list of processes, so each has a variable too. */
const secret = (flag: string, meaning: string, variable: string): Option =>
  new Option(flag, meaning).env(variable);

export const addStatusFlag = (command: Command): Command =>
  command.addOption(
    secret(
      '--status-token <token>',
      'what the status page asks for (default: made and printed)',
      'HOPCACHE_STATUS_TOKEN',
    ),
  );

/** A token that was given is known to whoever gave it, and stays out of the log. */
export function showStatusPage(command: Command, url: string | undefined): void {
  const statusUrl = command.getOptionValue('statusToken') ? url?.replace(/#.*/, '') : url;
  if (statusUrl) say(`Watch the crowd at ${statusUrl}`, { statusUrl });
}

/** The flags of every command that listens. */
export function addServerFlags(command: Command, defaultPort: number): Command {
  command
    .option('--port <number>', 'port, or 0 for any free one', wholeNumber(RANGES.port), defaultPort)
    .option('--host <address>', 'address, or 0.0.0.0 for all (default: loopback)', nonEmpty)
    .option('--tls-cert <file>', 'PEM certificate chain, for HTTPS', nonEmpty)
    .option('--tls-key <file>', 'PEM private key of that certificate', nonEmpty)
    .addOption(
      secret(
        '--redis <url>',
        'signal as one with all instances that use this Redis',
        'HOPCACHE_REDIS',
      ),
    )
    .option(
      '--trust-proxy <proxies>',
      'how many proxies are in front, or their addresses or subnets',
      proxiesOf,
    )
    .option(
      '--max-connections <number>',
      `of signalling (default: ${DEFAULT_LIMITS.maxConnections})`,
      wholeNumber(RANGES.maxConnections),
    )
    .addOption(
      secret(
        '--metrics-token <token>',
        'the bearer token that the metrics need',
        'HOPCACHE_METRICS_TOKEN',
      ),
    );
  return addLogFlag(addStatusFlag(command)).option('--log-requests', 'log each HTTP request');
}

function logRequest(request: AnsweredRequest): void {
  const { address, method, path, status, ms } = request;
  say(`${address} ${method} ${path} ${status} ${ms} ms`, request);
}

export function serverOptions(command: Command): ServerOptions {
  const {
    port,
    host,
    redis,
    trustProxy,
    maxConnections,
    metricsToken,
    statusToken,
    tlsCert,
    tlsKey,
    logRequests,
  } = command.opts<ServerFlags>();
  if (!tlsCert !== !tlsKey) command.error('--tls-cert and --tls-key go together. Give both.');
  return {
    ...{ port, host, redis, trustProxy, maxConnections, metricsToken, statusToken },
    tls: tlsCert && tlsKey ? { certPath: tlsCert, keyPath: tlsKey } : undefined,
    onAnswered: logRequests && logRequest,
    onNotice: say,
    onWarning: warn,
  };
}
