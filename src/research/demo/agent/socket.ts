import { DEMO_PATHS } from '../paths.ts';
import type { Report, ToAgent } from '../protocol.ts';

const RETRY_MS = 1000;

/** The agent's line to the demo's server. It stays up when the uplink is cut, and carries no document. */
export class AgentSocket {
  #socket: WebSocket | undefined;
  #waiting: string[] = [];
  readonly #questions = new Map<number, (isYes: boolean) => void>();
  #nextQuestion = 0;
  readonly #onMessage: (message: ToAgent) => void;

  constructor(onMessage: (message: ToAgent) => void) {
    this.#onMessage = onMessage;
    this.#connect();
  }

  send(report: Report): void {
    const text = JSON.stringify(report);
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(text);
    else if (this.#socket) this.#waiting.push(text);
  }

  /** With no presenter there is no range, so the answer is then yes. */
  ask(type: 'owns' | 'reaches', ufrag: string): Promise<boolean> {
    if (!this.#socket) return Promise.resolve(true);
    const id = this.#nextQuestion++;
    this.send({ type, id, ufrag });
    return new Promise((resolve) => this.#questions.set(id, resolve));
  }

  #connect(): void {
    const token = (localStorage.demoToken ??= crypto.randomUUID()) as string;
    const socket = new WebSocket(
      `${location.origin.replace('http', 'ws')}${DEMO_PATHS.agent}?token=${token}`,
    );
    this.#socket = socket;
    socket.onopen = () => this.#waiting.splice(0).forEach((text) => socket.send(text));
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as ToAgent;
      if (message.type !== 'verdict') return this.#onMessage(message);
      this.#questions.get(message.id)?.(message.isYes);
      this.#questions.delete(message.id);
    };
    socket.onclose = () => {
      this.#socket = undefined;
      this.#waiting = [];
      for (const answer of this.#questions.values()) answer(true);
      this.#questions.clear();
      setTimeout(() => this.#connect(), RETRY_MS);
    };
  }
}
