export type { SignalingLimits } from '../../signaling/limits.ts';
export { createSignaling, type Signaling, type SignalingOptions } from '../../signaling/server.ts';
export { SettingError } from '../schemes/settings.ts';
export type { Catalogue } from '../content/catalogue.ts';
export type { DocumentRecord } from '../content/record.ts';
export { GatewayError, type FailureCode } from './failure.ts';
export { build, type Build, type BuildOptions } from './build/index.ts';
export { check, type Check, type CheckOptions } from './check/index.ts';
export type { Finding, FindingKind } from './check/finding.ts';
export { readConfig } from './config/config-file.ts';
export type { AnsweredRequest, Progress, ServeOptions, ThirdPartyUse } from './config/options.ts';
export type { SiteOptions, StaffEntry } from './config/site-options.ts';
export {
  serveSignaling,
  type ServeSignalingOptions,
  type SignalingServer,
} from './serve-signaling.ts';
export {
  seed,
  type Seed,
  type SeedAddresses,
  type SeedOptions,
  type SeedStatus,
} from './seed/index.ts';
export { serve, type Gateway } from './serve.ts';
export {
  addStaff,
  listStaff,
  revokeStaff,
  type StaffMember,
  type StaffOptions,
  type StaffTerms,
} from './staff/index.ts';
export type { TlsPaths } from './http/tls.ts';
