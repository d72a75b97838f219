import type { Keys, Problem } from '../../errors/problem';

type KeyTree = Map<string | number, KeyTree>;

/** The problems of one check, in the order in which they were found. */
export class ProblemList {
  readonly all: Problem[] = [];
  /** The characters of their paths and messages. */
  textLength = 0;

  private readonly places: KeyTree = new Map();

  add(problem: Problem): void {
    this.all.push(problem);
    this.textLength += problem.path.length + problem.message.length;
    let tree = this.places;
    for (const key of problem.keys) {
      const inner: KeyTree = tree.get(key) ?? new Map<string | number, KeyTree>();
      tree.set(key, inner);
      tree = inner;
    }
  }

  hasAtOrBelow(keys: Keys): boolean {
    let tree = this.all.length > 0 ? this.places : undefined;
    for (const key of keys) tree = tree?.get(key);
    return tree !== undefined;
  }
}
