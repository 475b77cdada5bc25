import type { ByteCounts } from '../src/peer/signaling/protocol.ts';
import type { Refusal } from './rooms.ts';

/** For metrics and logs. None of it names a terminal. */
export interface SignalingObserver {
  joined?(): void;
  relayed?(): void;
  refused?(reason: Refusal | 'full'): void;
  /** A visitor's own word, which nothing vouches for. */
  counted?(bytes: ByteCounts): void;
}
