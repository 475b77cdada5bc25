export { SettingError, type Rule } from '../schemes/settings.ts';
export { METRICS, type Metric } from './metrics/table.ts';
export { planJobs, SETTING_RULES } from './plan.ts';
export { readScenario } from './scenarios/read.ts';
export { SCENARIOS } from './scenarios/table.ts';
export { SIM_DEFAULTS, SIM_RULES } from './settings.ts';
// Next, from './simulation.ts': runJob(job: Job, seed: number): Measures, and the class Simulation.
export { estimate, summarise, trafficOverhead } from './summary.ts';
export type * from './types.ts';
