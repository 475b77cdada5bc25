import type { WebSocket } from 'ws';
import type { Listener } from '../../../server/http/listen.ts';
import type { Place } from '../layout.ts';
import type {
  Answer,
  LockState,
  Task,
  PhoneState,
  Report,
  Snapshot,
  ToAgent,
} from '../protocol.ts';

const TASK_MS = 15_000;

type Result = Extract<Report, { type: 'result' }>;

/** One terminal in the picture: a frame of the stage, or a guest's browser. */
export class Phone {
  readonly name: string;
  /** A guest's word for itself, which its tabs share. */
  readonly token: string | undefined;
  /** One for each open tab. */
  readonly lines = new Set<WebSocket>();
  place: Place;
  proxy: Listener | undefined;
  last: Answer | undefined;
  lock: LockState | undefined;
  #seen: { snapshot: Snapshot; at: number } | undefined;
  readonly #tasks = new Map<number, (result: Omit<Result, 'type' | 'id'>) => void>();
  #nextTask = 0;

  constructor(name: string, place: Place, token?: string) {
    this.name = name;
    this.place = place;
    this.token = token;
  }

  /** Undefined while no terminal runs. */
  get snapshot(): Snapshot | undefined {
    return this.lines.size > 0 && this.#seen?.snapshot.id ? this.#seen.snapshot : undefined;
  }

  see(snapshot: Snapshot): void {
    this.#seen = { snapshot, at: Date.now() };
  }

  forget(): void {
    this.#seen = this.last = undefined;
  }

  isLinkedTo(other: Phone): boolean {
    return this.snapshot?.neighbours.includes(other.snapshot?.id ?? '') ?? false;
  }

  tell(message: ToAgent, lines: Iterable<WebSocket> = this.lines): void {
    for (const line of lines) line.send(JSON.stringify(message));
  }

  /** Has its newest tab do something. */
  ask(task: Task, given = ''): Promise<string> {
    const id = this.#nextTask++;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => this.settle({ id, error: 'It does not answer.' }),
        TASK_MS,
      ).unref();
      this.#tasks.set(id, ({ value = '', error }) => {
        clearTimeout(timer);
        if (error === undefined) resolve(value);
        else reject(new Error(`Phone ${this.name}: ${error}`));
      });
      if (this.lines.size === 0) this.settle({ id, error: 'It is not open yet.' });
      this.tell({ type: 'task', id, task, given }, [...this.lines].slice(-1));
    });
  }

  settle(result: Omit<Result, 'type'>): void {
    this.#tasks.get(result.id)?.(result);
    this.#tasks.delete(result.id);
  }

  stateAmong(phones: readonly Phone[]): PhoneState {
    const { snapshot, name, place, proxy, last, lock } = this;
    const seenAt = this.#seen?.at ?? 0;
    return {
      name,
      ...place,
      port: proxy && Number(new URL(proxy.url).port),
      isReady: snapshot?.hasApp ?? false,
      lock,
      neighbours: phones
        .filter((each) => this.isLinkedTo(each) && each.isLinkedTo(this))
        .map((each) => each.name),
      talks: snapshot?.talks.map(({ key, leftMs }) => ({ key, expiresAt: seenAt + leftMs })) ?? [],
      otherDocuments: snapshot?.otherDocuments ?? 0,
      last,
    };
  }
}
