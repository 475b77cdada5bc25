import type { Effect, Input } from '../../core/terminal/boundary.ts';
import { GATEWAY, type Address } from '../../core/terminal/packet.ts';
import type { RouterParts } from '../../core/terminal/router.ts';
import type { Scheme } from '../../core/terminal/scheme.ts';
import type { Terminal } from '../../core/terminal/terminal.ts';
import { Aodv } from './aodv/index.ts';
import { named } from './interned.ts';
import type { Ends, Medium } from './media/medium.ts';
import { terminalConfig, type Population } from './population.ts';
import { performer, Station } from './station.ts';
import { rankOf, type Origin } from './workload/origin.ts';
import { Requests } from './workload/requests.ts';

/** The papers' world: a request goes straight to a terminal, and only gateways have an uplink. */
export class BareTerminals implements Population {
  readonly #stations: Station[];
  readonly #requests: Requests;
  readonly #ends: Ends;
  readonly #origin: Origin;

  constructor(ends: Ends, medium: Medium, origin: Origin, scheme: Scheme) {
    const { settings, clock, ids } = ends;
    const { nodes, gateways, splitDocuments, gatewayCaches } = settings;
    this.#ends = ends;
    this.#origin = origin;
    this.#requests = new Requests(ends, origin, medium);
    const addresses = named(GATEWAY, gateways);
    const gatewayFor = (key: string): Address => addresses[rankOf(key) % gateways] as Address;
    const perform = performer(ends, medium, (node, effect) => this.#perform(node, effect));
    const servers = new Map(
      ids.slice(nodes).map((id, at) => [splitDocuments ? addresses[at] : GATEWAY, id]),
    );
    const aodvAt = (node: number) => (parts: RouterParts) =>
      new Aodv(parts, {
        terminalAt: (address) => servers.get(address) ?? address,
        discardFor: (neighbour) => medium.discardFor?.(node, ends.numberOf(neighbour)),
      });
    this.#stations = ids.map((_, node) => {
      const budgetBytes = node < nodes || gatewayCaches ? origin.storeBytes : 0;
      const config = {
        ...terminalConfig(ends, node, scheme, budgetBytes),
        ...(splitDocuments && { gatewayFor, gatewayAddress: addresses[node - nodes] }),
        ...(settings.routing === 'aodv' && { router: aodvAt(node) }),
      };
      return new Station(config, clock, (effect) => perform(node, effect));
    });
    clock.at(0, () => {
      const catalogue = origin.listing();
      for (const [node, station] of this.#stations.entries()) {
        station.tell({ type: 'start', entries: [] });
        station.tell({ type: 'catalogue', catalogue });
        if (node >= nodes) station.tell({ type: 'uplink', up: true });
      }
    });
  }

  terminalOf(node: number): Terminal | undefined {
    return this.#stations[node]?.terminal;
  }

  tell(node: number, input: Input): void {
    this.#stations[node]?.tell(input);
  }

  dismiss(): number {
    for (const station of this.#stations) station.stop();
    return this.#stations.length;
  }

  #perform(node: number, effect: Effect): void {
    const { clock, settings, observer } = this.#ends;
    if (effect.type === 'respond') return this.#requests.end(effect.request, effect.found);
    if (effect.type !== 'fetch') return;
    const { key } = effect;
    observer.fetched(node, key);
    clock.after(settings.originMs, () => {
      this.tell(node, { type: 'fetched', key, copy: this.#origin.copy(key, clock.now) });
    });
  }
}
