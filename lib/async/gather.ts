import { realTime } from './real-time';

/**
 * Gives a function whose calls in one turn of the event loop, up to `most` of them, are served by one call of `run`. That
 * gives their results in order, and its failure is that of all.
 */
export function gather<Item, Result>(
  run: (items: readonly Item[]) => Promise<readonly Result[]>,
  most = Infinity,
): (item: Item) => Promise<Result | undefined> {
  let open: { readonly items: Item[]; readonly results: Promise<readonly Result[]> } | undefined;

  function begin(): NonNullable<typeof open> {
    const items: Item[] = [];
    const results = new Promise<readonly Result[]>((resolve) =>
      realTime.setImmediate(() => {
        if (open?.items === items) open = undefined;
        resolve(run(items));
      }),
    );
    return { items, results };
  }

  return (item) => {
    if (open === undefined || open.items.length === most) open = begin();
    const index = open.items.push(item) - 1;
    return open.results.then((results) => results[index]);
  };
}
