import { expiresAt, isFresh } from '../../../core/document.ts';
import type { TerminalId } from '../../../core/terminal/packet.ts';
import type { SiteIndex } from '../../../core/catalogue/site-index.ts';
import { SUSPECT_STRIKES } from '../../../core/terminal/neighbour-scores.ts';
import type { LinkNode, Of } from './messages.ts';
import {
  addChanges,
  applyChanges,
  CROWD_SLOTS,
  crowdIn,
  emptyTable,
  GATEWAY_SLOT,
  HEAD_WORDS,
  hopsIn,
  include,
  MAX_ROWS,
  set,
  slotOf,
  translator,
  wordsFor,
  type Run,
  type Table,
} from './table.ts';

/** Among this many terminals or fewer, asking or telling them all costs little. */
const SMALL_CROWD = 32;
/** In a small crowd, a round follows a change this soon. It covers a page of many files. */
const BATCH_MS = 50;
/** The most quick rounds in one `ROUND_MS`. Any more wait a tenth of that each. */
const QUICK_ROUNDS = 32;
/** Between rounds in a large crowd. Shorter keeps tables truer; longer sends fewer messages. */
export const ROUND_MS = 20_000;
/** A catalogue follows within a second or so, and few summaries come in that time. */
const MAX_EARLY = 16;

interface Exchange {
  heard: Table;
  /** Absent when the next summary must be whole. */
  sent?: Table | undefined;
  /** The number of the catalogue in the neighbour's last summary; -1 for none. */
  catalogue?: number;
  /** Summaries in the order of a catalogue that has yet to arrive here. */
  early?: Of<'summary'>[] | undefined;
}

/**
 * A distance vector for every document, as rows of bits. Each neighbour is told what can be reached
 * through this terminal, other than by way of that neighbour. It is a hint, and may be late or false.
 */
export class Summaries {
  readonly #node: LinkNode;
  readonly #rows: number;
  readonly #crowdSlot: number;
  readonly #sharesDocuments: boolean;
  readonly #exchanges = new Map<TerminalId, Exchange>();
  #catalogue: SiteIndex | undefined;
  #merged: { table: Table; crowd: number } | undefined;
  #quickRounds = QUICK_ROUNDS;
  /** For good, once it has been in a large crowd. There a false claim takes a minute to call back. */
  #isWary = false;
  #isDue = false;
  #cancelExpiry: (() => void) | undefined;

  constructor(node: LinkNode, sharesDocuments: boolean) {
    this.#node = node;
    this.#rows = Math.min(node.hopLimit, MAX_ROWS);
    this.#crowdSlot = Math.floor(node.random() * CROWD_SLOTS);
    this.#sharesDocuments = sharesDocuments;
    this.catalogueChanged();
  }

  get neighbours(): TerminalId[] {
    return [...this.#exchanges.keys()];
  }

  /** About how many terminals the tables reach, this one included. */
  get crowd(): number {
    return this.#merge().crowd;
  }

  /** Each way to a document that a neighbour has told of. */
  get rows(): { document: string; neighbour: TerminalId; hops: number }[] {
    return (this.#catalogue?.documents ?? []).flatMap(({ key }) =>
      [...this.#exchanges].flatMap(([neighbour, { heard }]) => {
        const hops = hopsIn(heard, this.slotOf(key) ?? -1);
        return hops < Infinity ? { document: key, neighbour, hops } : [];
      }),
    );
  }

  get isSmall(): boolean {
    return this.crowd <= SMALL_CROWD;
  }

  get isWary(): boolean {
    this.#merge();
    return this.#isWary;
  }

  /** Whether its word on documents is passed on. One that is not is still asked, after the others. */
  believes(neighbour: TerminalId): boolean {
    const node = this.#node;
    return (
      node.scores.strikesOf(neighbour) < SUSPECT_STRIKES &&
      (!this.#isWary || node.scores.hasDelivered(neighbour))
    );
  }

  claimsOf(neighbour: TerminalId): Table {
    return this.#exchanges.get(neighbour)?.heard ?? [];
  }

  /** Undefined for a document of which tables say nothing. */
  slotOf(key: string): number | undefined {
    return slotOf(this.#catalogue, key);
  }

  hopsTo(slot: number): number {
    return hopsIn(this.#merge().table, slot);
  }

  /** The neighbours that lead to a slot within `limit` hops: the nearest first, a strike counting as a hop. */
  waysTo(slot: number, limit: number): { neighbour: TerminalId; hops: number }[] {
    const node = this.#node;
    const ways = [];
    for (const [neighbour, { heard }] of this.#exchanges) {
      const hops = hopsIn(heard, slot);
      if (hops > limit) continue;
      const doubt = node.scores.strikesOf(neighbour) + (this.believes(neighbour) ? 0 : MAX_ROWS);
      // Chance settles ties, which spreads the load.
      ways.push({ neighbour, hops, order: hops + doubt + node.random() });
    }
    return ways.sort((a, b) => a.order - b.order);
  }

  link(neighbour: TerminalId, up: boolean): void {
    if (up) {
      const exchange = { heard: this.#emptyTable() };
      this.#exchanges.set(neighbour, exchange);
      this.#tell(neighbour, exchange, this.#ownRow());
    } else {
      this.#exchanges.delete(neighbour);
      this.reconsider();
    }
  }

  /** Whose tables are believed has changed. */
  reconsider(): void {
    this.#merged = undefined;
    this.changed();
  }

  receive(neighbour: TerminalId, summary: Of<'summary'>): void {
    const exchange = this.#exchanges.get(neighbour);
    if (!exchange) return;
    const { catalogue = -1, isWhole, runs } = summary;
    const own = this.#catalogue?.number ?? -1;
    const isShared = catalogue === own;
    if (isWhole || exchange.catalogue !== catalogue) exchange.early = undefined;
    // After a rollback, the catalogue that this peer takes next is an older one.
    if (!isShared && (exchange.early ??= []).length < MAX_EARLY) exchange.early.push(summary);
    // It has caught up, and could not read what it was told meanwhile.
    if (isShared && (exchange.catalogue ?? catalogue) !== catalogue) exchange.sent = undefined;
    exchange.catalogue = catalogue;
    const width = isShared ? this.#words : HEAD_WORDS;
    if (isWhole) for (const row of exchange.heard) row.fill(0, 0, width);
    applyChanges(exchange.heard, runs, width);
    this.#merged = undefined;
    this.changed();
  }

  /** A summary was lost, so the next must be whole. */
  retell(neighbour: TerminalId): void {
    const exchange = this.#exchanges.get(neighbour);
    if (exchange) exchange.sent = undefined;
    this.changed();
  }

  catalogueChanged(): void {
    if (!this.#sharesDocuments) return;
    const translate = translator(this.#catalogue, this.#node.catalogue);
    this.#catalogue = this.#node.catalogue;
    for (const exchange of this.#exchanges.values()) {
      exchange.heard = exchange.heard.map(translate);
      exchange.sent = undefined;
    }
    this.#merged = undefined;
    for (const [neighbour, exchange] of this.#exchanges) {
      for (const summary of exchange.early?.splice(0) ?? []) this.receive(neighbour, summary);
    }
    this.changed();
  }

  /** Tells neighbours of one stored document now, where the next round would be too late. */
  announce(key: string): void {
    const slot = this.slotOf(key);
    if (slot === undefined || this.isSmall) return;
    const at = slot >> 5;
    const word = this.#ownRow()[at] as number;
    const runs = [{ row: 0, at, words: [word] }];
    const catalogue = this.#catalogue?.number;
    for (const [neighbour, { heard, sent }] of this.#exchanges) {
      if (hopsIn(heard, slot) === 1) continue;
      sent?.[0]?.set([word], at);
      const summary = { kind: 'summary', catalogue, isWhole: false, runs } as const;
      this.#node.transport.sendAlong([neighbour], summary);
    }
  }

  /** Something that neighbours are told of may have changed. */
  changed(): void {
    if (this.#isDue || this.#exchanges.size === 0) return;
    const node = this.#node;
    const isSmall = this.isSmall;
    const isQuick = isSmall && this.#quickRounds > 0;
    if (isQuick) {
      this.#quickRounds--;
      node.after(ROUND_MS, () => this.#quickRounds++);
    }
    const waitMs = isQuick ? BATCH_MS : ROUND_MS * (isSmall ? 0.1 : 0.75 + node.random() / 2);
    this.#isDue = true;
    node.after(waitMs, () => {
      this.#isDue = false;
      const own = this.#ownRow();
      for (const [neighbour, exchange] of this.#exchanges) this.#tell(neighbour, exchange, own);
    });
  }

  get #words(): number {
    return wordsFor(this.#catalogue?.documents.length);
  }

  /** Adds a row of a neighbour's table to one of ours, as far as it is believed. */
  #take(row: Int32Array, neighbour: TerminalId, theirs: Int32Array | undefined): void {
    if (!theirs || this.#node.scores.strikesOf(neighbour) >= SUSPECT_STRIKES) return;
    include(this.believes(neighbour) ? row : row.subarray(0, HEAD_WORDS), theirs);
  }

  #emptyTable(): Table {
    return emptyTable(this.#rows, this.#words);
  }

  #merge(): { table: Table; crowd: number } {
    if (this.#merged) return this.#merged;
    const table = this.#emptyTable();
    for (const [neighbour, { heard }] of this.#exchanges) {
      table.forEach((row, index) => this.#take(row, neighbour, heard[index]));
    }
    const widest = (table.at(-1) as Int32Array).slice(0, HEAD_WORDS);
    set(widest, this.#crowdSlot);
    const crowd = crowdIn(widest);
    if (crowd <= SMALL_CROWD || this.#isWary || !this.#sharesDocuments)
      return (this.#merged = { table, crowd });
    this.#isWary = true;
    return this.#merge();
  }

  /** Expiry is no event, so this also sets a timer for the next. */
  #ownRow(): Int32Array {
    const node = this.#node;
    const { now } = node;
    const row = new Int32Array(this.#words);
    set(row, this.#crowdSlot);
    if (node.gateway !== undefined) set(row, GATEWAY_SLOT);
    let nextExpiry = Infinity;
    for (const entry of node.cache.entries.values()) {
      const slot = this.slotOf(entry.key);
      if (slot === undefined) continue;
      set(row, slot);
      if (!isFresh(entry, now)) continue;
      set(row, slot + 1);
      nextExpiry = Math.min(nextExpiry, expiresAt(entry));
    }
    this.#cancelExpiry?.();
    this.#cancelExpiry = node.after(nextExpiry - now, () => this.changed());
    return row;
  }

  #tell(neighbour: TerminalId, exchange: Exchange, own: Int32Array): void {
    const isWhole = !exchange.sent;
    const runs: Run[] = [];
    const row = own.slice();
    exchange.sent ??= this.#emptyTable();
    exchange.sent.forEach((sent, index) => {
      for (const [id, other] of this.#exchanges) {
        if (other !== exchange) this.#take(row, id, other.heard[index - 1]);
      }
      addChanges(runs, index, sent, row);
      sent.set(row);
    });
    if (runs.length === 0) return;
    const catalogue = this.#catalogue?.number;
    this.#node.transport.sendAlong([neighbour], { kind: 'summary', catalogue, isWhole, runs });
  }
}
