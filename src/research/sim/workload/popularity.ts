/** Turns a uniform number into a rank from 0, where rank i has a weight of 1 / (i + 1)^slope. */
export function zipfRanks(documents: number, slope: number): (uniform: number) => number {
  const cumulative = new Float64Array(documents);
  let total = 0;
  for (let rank = 0; rank < documents; rank++) cumulative[rank] = total += (rank + 1) ** -slope;
  return (uniform) => {
    let low = 0;
    let high = documents - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((cumulative[middle] as number) > uniform * total) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
