import { DEMO_PATHS } from '../paths.ts';
import type { Answer, Command, Hop, State, Talk, ToStage } from '../protocol.ts';

const RETRY_MS = 1000;
const REFUSED = 1008;

export interface DemoClientListener {
  changed(): void;
  hop(hop: Hop): void;
  answer(name: string, answer: Answer): void;
}

/** The stage's connection to the demo's server, and all that it has heard. */
export class DemoClient {
  state: State | undefined;
  talks: Talk[] = [];
  schemes: string[] = [];
  guestUrl: string | undefined;
  problem = '';
  #aheadMs = 0;
  #socket: WebSocket | undefined;
  readonly #listener: DemoClientListener;

  constructor(listener: DemoClientListener) {
    this.#listener = listener;
    this.#connect();
  }

  /** On the server's clock. */
  get now(): number {
    return Date.now() + this.#aheadMs;
  }

  titleOf(key: string): string {
    return this.talks.find((talk) => talk.key === key)?.title ?? key;
  }

  send(command: Command): void {
    if (this.#socket?.readyState !== WebSocket.OPEN) return;
    this.problem = '';
    this.#socket.send(JSON.stringify(command));
  }

  #connect(): void {
    const socket = new WebSocket(
      location.origin.replace('http', 'ws') + DEMO_PATHS.stage + location.search,
    );
    this.#socket = socket;
    socket.onmessage = ({ data }: MessageEvent<string>) => this.#hear(JSON.parse(data) as ToStage);
    socket.onclose = ({ code }) => {
      this.problem =
        code === REFUSED
          ? 'This page is for the presenter. Open the whole address that the demo printed.'
          : 'The demo has stopped. The phones go on working by themselves.';
      if (code !== REFUSED) setTimeout(() => this.#connect(), RETRY_MS);
      this.#listener.changed();
    };
  }

  #hear(message: ToStage): void {
    if (message.type === 'hop') return this.#listener.hop(message.hop);
    if (message.type === 'answer') this.#listener.answer(message.name, message.answer);
    else if (message.type === 'problem') this.problem = message.message;
    else if (message.type === 'hello') {
      ({ talks: this.talks, schemes: this.schemes, guestUrl: this.guestUrl } = message);
      this.problem = '';
    } else {
      this.state = message.state;
      this.#aheadMs = message.state.now - Date.now();
    }
    this.#listener.changed();
  }
}
