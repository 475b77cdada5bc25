import { Counter, Gauge, Registry } from 'prom-client';
import type { SignalingObserver } from '../../../signaling/observer.ts';

/** More than a browser's pages take in between two reports. It bounds what one false report does. */
const MAX_REPORTED_BYTES = 2 ** 30;
const SOURCES = ['local', 'peer', 'relay', 'origin', 'stale'] as const;

/** A server's figures, in Prometheus's text format. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #visitorBytes = { local: 0, peer: 0, relay: 0, origin: 0, stale: 0 };
  readonly observer: SignalingObserver;
  readonly countResponse = this.counter('http_responses', 'HTTP responses, by status.', 'status');

  constructor() {
    const countBytes = this.counter(
      'visitor_bytes',
      "Bytes of shared documents that visitors' pages got, by source, as they report it.",
      'source',
    );
    for (const source of SOURCES) countBytes(source, 0);
    this.gauge(
      'peer_share',
      'Of the bytes that visitors got from a peer or the origin, the share from a peer.',
      () => {
        const { peer, relay, origin } = this.#visitorBytes;
        return peer / (peer + relay + origin) || 0;
      },
    );
    const countMessage = this.counter(
      'signaling_messages',
      'Joins, and signals passed on.',
      'type',
    );
    this.observer = {
      joined: () => countMessage('join'),
      relayed: () => countMessage('signal'),
      refused: this.counter(
        'signaling_refusals',
        'Connections refused or closed, by reason.',
        'reason',
      ),
      counted: (counts) => {
        for (const source of SOURCES) {
          const bytes = Math.min(counts[source] ?? 0, MAX_REPORTED_BYTES);
          this.#visitorBytes[source] += bytes;
          countBytes(source, bytes);
        }
      },
    };
    this.gauge('resident_memory_bytes', "This process's memory.", () => process.memoryUsage.rss());
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  text(): Promise<string> {
    return this.#registry.metrics();
  }

  counter(name: string, help: string, label: string): (value: string, amount?: number) => void {
    const registers = [this.#registry];
    const counter = new Counter({
      name: `hopcache_${name}_total`,
      help,
      labelNames: [label],
      registers,
    });
    return (value, amount = 1) => counter.inc({ [label]: value }, amount);
  }

  gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name: `hopcache_${name}`,
      help,
      registers: [this.#registry],
      collect: () => gauge.set(read()),
    });
  }
}
