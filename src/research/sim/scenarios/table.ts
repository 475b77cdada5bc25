import { SettingError } from '../../../schemes/settings.ts';
import type { Scenario } from '../types.ts';
import { arathi } from './arathi.ts';
import { clir, clirPaper } from './clir.ts';
import { denko, denkoPaper } from './denko.ts';
import { limUniform, limZipf } from './lim.ts';
import { venue, venueBox, venueCut, venueGlances } from './venue.ts';

export const SCENARIOS: Record<string, Scenario> = Object.fromEntries(
  [
    limUniform,
    limZipf,
    denko,
    denkoPaper,
    arathi,
    clir,
    clirPaper,
    venue,
    venueCut,
    venueGlances,
    venueBox,
  ].map((scenario) => [scenario.name, scenario]),
);

export function findScenario(name: string): Scenario {
  const scenario = Object.hasOwn(SCENARIOS, name) ? SCENARIOS[name] : undefined;
  if (scenario) return scenario;
  const names = Object.keys(SCENARIOS).join(', ');
  throw new SettingError(`There is no scenario "${name}". The scenarios are ${names}.`);
}
