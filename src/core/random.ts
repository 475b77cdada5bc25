/** Uniform numbers in [0, 1) from a seed: Doty-Humphrey's sfc32, a small chaotic generator. */
export function seededRandom(seed: number, stream = 0): () => number {
  let a = seed | 0;
  let b = stream | 0;
  let c = 0x9e3779b9 | 0;
  let counter = 1;
  const next = (): number => {
    const result = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return (result >>> 0) / 2 ** 32;
  };
  // Nearby seeds give alike numbers until the state has mixed.
  for (let round = 0; round < 15; round++) next();
  return next;
}
