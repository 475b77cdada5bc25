import type { ByteCounts } from '../src/peer/signaling/protocol.ts';
import type { Refusal } from './rooms.ts';

/** For metrics and logs. Only `pulsed` and `left` tell terminals apart, by their random ids. */
export interface SignalingObserver {
  joined?(): void;
  relayed?(): void;
  refused?(reason: Refusal | 'full'): void;
  /** A visitor's own word, which nothing vouches for. */
  counted?(bytes: ByteCounts): void;
  /** Likewise, and not yet checked for its shape. */
  pulsed?(site: string, id: string, pulse: unknown): void;
  left?(site: string, id: string): void;
}
