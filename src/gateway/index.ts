export type { SignalingLimits } from '../../signaling/limits.ts';
export { createSignaling, type Signaling, type SignalingOptions } from '../../signaling/server.ts';
export { SettingError } from '../schemes/settings.ts';
export type { Catalogue } from '../trust/catalogue.ts';
export type { DocumentRecord } from '../trust/record.ts';
export { GatewayError, type FailureCode } from './failure.ts';
export { serveSignaling, type ServeSignalingOptions } from './serve-signaling.ts';
export { serve, type Gateway, type ServeOptions } from './serve.ts';
export type { TlsPaths } from './tls.ts';
