import type { SimSettings } from '../settings.ts';
import { ContendedRadio } from './contended-radio/index.ts';
import type { Ends, Medium } from './medium.ts';
import { Overlay } from './overlay.ts';
import { radio } from './radio.ts';

export const MEDIA: Record<SimSettings['medium'], (ends: Ends) => Medium> = {
  radio,
  'contended-radio': (ends) => new ContendedRadio(ends),
  overlay: (ends) => new Overlay(ends),
};
