/** The textbook way, which is slower than `fastest-levenshtein` and a fifth of its size. */
export function distance(from: string, to: string): number {
  let row = [...Array(to.length + 1).keys()];
  for (let length = 0; length < from.length; length++) {
    let left = length;
    row = row.map((above, place) => {
      const replaced = (row[place - 1] ?? Infinity) + Number(from[length] !== to[place - 1]);
      return (left = Math.min(above + 1, left + 1, replaced));
    });
  }
  return row[to.length] as number;
}
