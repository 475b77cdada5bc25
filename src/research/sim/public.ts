/** `hopcache/sim`. */
export * from './index.ts';
export { parseTrace, TraceError, type Trace } from './traces/index.ts';
