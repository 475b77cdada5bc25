import type { ContactTrace, MovementTrace } from '../types.ts';

/** Shaped to be spread into the options of `planJobs`. */
export type Trace =
  | { movement: MovementTrace; contacts?: undefined }
  | { contacts: ContactTrace; movement?: undefined };
