import { CODE_LIFE_MS, readCode } from '../../../../peer/pairing/code.ts';
import { PAIRING_MESSAGES, type PairingErrorCode } from '../../../../peer/pairing/errors.ts';
import type { Hopcache } from '../../api/types.ts';
import type { NoCamera } from './camera.ts';
import { strings } from './strings.ts';
import { own } from '../../own/listeners.ts';

export type Step = keyof typeof strings.steps;
type Role = 'inviter' | 'joiner';

/** These fault the code that was given, so the scanner stays open for the right one. */
const WRONG_CODE: PairingErrorCode[] = [
  'not-a-code',
  'damaged',
  'other-version',
  'other-site',
  'own-code',
  'not-an-invite',
  'not-a-reply',
  'old',
  'used',
];

/** One visitor's way through pairing, apart from how it looks. */
export class Flow {
  step: Step = 'start';
  /** The code that this device shows. */
  code = '';
  problem = '';
  camera: MediaStream | NoCamera = 'skipped';

  readonly #hopcache: Hopcache;
  readonly #openCamera: () => Promise<MediaStream | NoCamera>;
  readonly #onChange: () => void;
  #role: Role = 'inviter';
  #inviterId = '';
  /** Rises at each step, so that what an earlier step began is dropped when it ends. */
  #turn = 0;
  #expiry: ReturnType<typeof setTimeout> | undefined;

  constructor(
    hopcache: Hopcache,
    openCamera: () => Promise<MediaStream | NoCamera>,
    onChange: () => void,
  ) {
    this.#hopcache = hopcache;
    this.#openCamera = openCamera;
    this.#onChange = onChange;
    hopcache.addEventListener('change', own(this.#onStatus));
  }

  /**
   * The camera comes first even for the one who shows a code: on a network with no default route, a
   * browser offers no address until it may use the camera.
   */
  async begin(role: Role = this.#role): Promise<void> {
    this.#role = role;
    this.#release();
    const turn = this.#go('camera');
    const camera = await this.#openCamera();
    if (turn !== this.#turn) return stop(camera);
    this.camera = camera;
    await this.proceed();
  }

  /** Goes on with the camera as it is. A prompt that is ignored never answers. */
  async proceed(): Promise<void> {
    if (this.#role === 'joiner') return void this.#go('scan-invite');
    await this.#attempt('preparing', this.#hopcache.invite(), (code) =>
      this.#show('show-invite', code),
    );
  }

  /** Between the inviter's two steps, which share one invite. */
  turnTo(step: 'show-invite' | 'scan-reply'): void {
    this.#go(step);
  }

  /** Takes the other device's code, scanned or pasted. */
  async take(text: string): Promise<void> {
    if (this.step !== 'scan-invite' && this.step !== 'scan-reply') return;
    if (this.step === 'scan-reply') {
      return this.#attempt('linking', this.#hopcache.accept(text), () => this.#finish('linked'));
    }
    const joining = Promise.all([this.#hopcache.join(text), this.#hopcache.status()]);
    await this.#attempt('preparing', joining, ([reply, { neighbours }]) => {
      this.#inviterId = readCode(text).id;
      if (neighbours.includes(this.#inviterId)) return this.#finish('linked-already');
      this.#release();
      this.#show('show-reply', reply);
    });
  }

  restart(): void {
    this.#finish('start');
  }

  close(): void {
    this.#hopcache.removeEventListener('change', this.#onStatus);
    this.restart();
  }

  async #attempt<T>(meanwhile: Step, work: Promise<T>, then: (result: T) => void): Promise<void> {
    const before = this.step;
    const turn = this.#go(meanwhile);
    try {
      const result = await work;
      if (turn === this.#turn) then(result);
    } catch (error) {
      if (turn !== this.#turn) return;
      const { code, message: given } = Object(error) as {
        code?: PairingErrorCode;
        message: string;
      };
      const message = code && given === PAIRING_MESSAGES[code] ? strings.refusals[code] : given;
      if (code && WRONG_CODE.includes(code)) this.#go(before, message);
      else this.#finish('failed', typeof code === 'string' ? message : strings.unexpected);
    }
  }

  #show(step: Step, code: string): void {
    this.code = code;
    this.#expiry = setTimeout(() => this.#finish('failed', strings.expired), CODE_LIFE_MS);
    this.#go(step);
  }

  readonly #onStatus = (): void => {
    const turn = this.#turn;
    void this.#hopcache.status().then(({ id, neighbours }) => {
      if (turn !== this.#turn || !this.code) return;
      // Another tab has taken over, and the code's connection has gone with the last one.
      if (id !== readCode(this.code).id) return this.#finish('failed', strings.expired);
      const isLinked = this.step === 'show-reply' && neighbours.includes(this.#inviterId);
      if (isLinked) this.#finish('linked');
    });
  };

  #finish(step: Step, problem?: string): void {
    this.#release();
    this.#go(step, problem);
  }

  #release(): void {
    stop(this.camera);
    this.camera = 'skipped';
    this.code = '';
    clearTimeout(this.#expiry);
  }

  #go(step: Step, problem = ''): number {
    this.step = step;
    this.problem = problem;
    this.#onChange();
    return ++this.#turn;
  }
}

function stop(camera: MediaStream | NoCamera): void {
  if (typeof camera !== 'string') for (const track of camera.getTracks()) track.stop();
}
