import { expiresAt } from '../../core/document.ts';
import type { Eviction } from '../../core/terminal/scheme.ts';

/** Arathi et al., §4.3: the forced replacement. */
export const soonestExpiry = (): Eviction => ({ worth: () => expiresAt });
