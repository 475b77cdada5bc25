import { expect, test } from 'vitest';
import { isHashedAsset } from './hashed-asset.ts';

test.each([
  '/assets/index-B7x_kQ2d.js',
  '/assets/index-DiwrgTda.css',
  '/assets/map-C-xk_Qzd.svg',
  '/chunk-5JYQ2KZA.js',
  '/static/js/453.8ab44547.chunk.js',
  '/static/main.12345678.js',
  '/_app/immutable/chunks/BxYz12ab.js',
  '/_astro/hall.Bx1_aZ3k_Z1abcd.webp',
  '/media/a34f9d1faa5f3315-s.p.woff2',
  '/logo.6ce24c58023cc2f8fd88.png',
  `/style.min.${'9f86d081'.repeat(8)}.css`,
])('%s is a hashed asset', (path) => expect(isHashedAsset({ path, status: 200 })).toBe(true));

test.each([
  '/app.js',
  '/schedule.js',
  '/dark-mode-toggle.js',
  '/facade.css',
  '/hero-portrait.jpg',
  '/IMG_0042.jpg',
  '/DSC01234.JPG',
  '/photo-20260704.jpg',
  '/IMG_20260704_101500.jpg',
  '/poster-1280x720.png',
  '/map-MainHall.png',
  '/plan-stage-02.svg',
  '/talk-3f2a1b9c.html',
  '/list-3f2a1b9c.pdf',
  '/3f2a1b9c/app.js',
])('%s is not', (path) => expect(isHashedAsset({ path, status: 200 })).toBe(false));
