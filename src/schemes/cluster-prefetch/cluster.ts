import { hashText } from '../../core/hash.ts';
import type { TerminalId } from '../../core/terminal/packet.ts';
import type { Node } from '../../core/terminal/scheme.ts';
import { MAX_MEMBERS, type ClusterMessage, type Of, type Roster } from './messages.ts';
import type { Neighbour, Neighbourhood } from './neighbourhood.ts';

const NO_ROSTER: Roster = { agents: [], sources: [] };

/** Mixed once more, so that names that differ in one letter rank apart. */
const rankOf = (text: string): number => Math.imul(hashText(text), 0x85ebca6b) >>> 0;

/** One terminal's view of its cluster: Denko 2007, "The Architecture". */
export class Cluster {
  head: TerminalId;
  roster = NO_ROSTER;
  /** At a secondary head: what its head last said that the agents hold, and when. */
  backup: { agents: Of<'backup'>['agents']; head: TerminalId; at: number } | undefined;
  readonly #node: Node<ClusterMessage>;
  readonly #neighbours: Neighbourhood;
  readonly #agentCount: number;

  constructor(node: Node<ClusterMessage>, neighbours: Neighbourhood, agentCount: number) {
    this.head = node.id;
    this.#node = node;
    this.#neighbours = neighbours;
    this.#agentCount = agentCount;
  }

  get isHead(): boolean {
    return this.head === this.#node.id;
  }

  get isAgent(): boolean {
    return this.roster.agents.includes(this.#node.id);
  }

  /** At a head, less itself, the lowest id first. */
  get members(): Neighbour[] {
    return [...this.#neighbours.all.values()]
      .filter(({ head }) => head === this.#node.id)
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** Gerla and Tsai's rule: join the lowest head in range, or lead if none is lower than oneself. */
  elect(): boolean {
    const before = this.head;
    this.head = this.#node.id;
    for (const { id, head } of this.#neighbours.all.values()) {
      if (id === head && id < this.head) this.head = id;
    }
    this.roster = this.isHead
      ? this.#appoint()
      : (this.#neighbours.all.get(this.head)?.roster ?? NO_ROSTER);
    return this.head !== before;
  }

  /** Each document has one agent, so that agents hold no duplicates. Most keep it when one leaves. */
  agentFor(key: string): TerminalId | undefined {
    const { agents } = this.roster;
    const ranks = agents.map((agent) => rankOf(agent + key));
    return agents[ranks.indexOf(Math.max(...ranks))];
  }

  /** A member is a neighbour, or else one beyond the head. */
  routeTo(member: TerminalId): TerminalId[] {
    return this.isHead || this.#neighbours.all.has(member) ? [member] : [this.head, member];
  }

  #appoint(): Roster {
    const { members } = this;
    const candidates = [
      ...members.filter(({ cache }) => cache === 'offered'),
      ...members.filter(({ cache }) => cache === 'own'),
      ...(this.#node.cache.budgetBytes > 0 ? [this.#node] : []),
    ];
    const sources = [this.#node, ...members].flatMap(({ id, gateway }) =>
      gateway === undefined ? [] : [{ id, address: gateway }],
    );
    return {
      secondary: members[0]?.id,
      agents: candidates.slice(0, this.#agentCount).map(({ id }) => id),
      sources: sources.slice(0, MAX_MEMBERS),
    };
  }
}
