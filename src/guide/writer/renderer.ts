import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg, type ResvgRenderOptions } from '@resvg/resvg-wasm';

/** resvg as WebAssembly: nothing to compile, and the same pixels everywhere. It has no fonts. */
await initWasm(
  // The build ships a copy, and points this name at it: see scripts/bundled.js.
  readFile(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm')),
).catch((error: unknown) => {
  // Where it is not bundled, the program that called us may use it too.
  if (!String(error).includes('Already initialized')) throw error;
});

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

function using<R extends { free(): void }, T>(resource: R, work: (resource: R) => T): T {
  try {
    return work(resource);
  } finally {
    resource.free();
  }
}

export function render(
  svg: string | Uint8Array,
  fitTo: ResvgRenderOptions['fitTo'],
): { png: Uint8Array; pixels: Uint8Array } {
  return using(new Resvg(svg, { fitTo }), (tree) =>
    using(tree.render(), (image) => ({ png: image.asPng(), pixels: image.pixels })),
  );
}

/** Around all that is drawn, if anything is. */
export function boundsOf(svg: string): Box | undefined {
  return using(new Resvg(svg), (tree) => {
    const box = tree.getBBox();
    return box && using(box, ({ x, y, width, height }) => ({ x, y, width, height }));
  });
}
