import { problem, type Keys, type Problem, type ProblemCode } from '../../errors/problem';
import type { Limits } from '../limits';

/** What a name in a spec stands for. A `routed` name must be in `routing`; a `resolver` may be, and so may the name of a `done`. */
export type ReferenceKind =
  'state' | 'event' | 'handler' | 'routed' | 'resolver' | 'done' | 'plug' | 'flow' | 'child' | 'payload' | 'migration';

/** A name, and where the spec uses it. */
export interface Reference {
  readonly kind: ReferenceKind;
  readonly name: string;
  readonly keys: Keys;
}

/** The limits of one check of one spec, and what it has found so far. */
export interface CheckContext extends Pick<Limits, 'nestingLimit' | 'sizeLimit'> {
  readonly problems: Problem[];
  readonly references: Reference[];
  /** For a spec from a file: how a scalar was typed there. Its presence also lets keys be in snake_case. */
  readonly spelling: ((keys: Keys) => string | undefined) | undefined;
  /** A lower bound on the spec's size as JSON. Shared values count each time, which stops alias bombs. */
  size: number;
}

/** Ends a check at once, where going on could take for ever. */
export class CheckAbandoned extends Error {
  readonly #brand = true;

  /** Unlike `instanceof`, this runs no trap of a proxy that a spec's getter has thrown. */
  static is(thrown: unknown): boolean {
    return typeof thrown === 'object' && thrown !== null && #brand in thrown;
  }
}

/** A position in the spec under check. */
export class Place {
  constructor(
    readonly context: CheckContext,
    private readonly parent?: Place,
    private readonly key?: string | number,
  ) {}

  get keys(): Keys {
    const keys: (string | number)[] = [];
    for (let { parent, key } = this as Place; parent !== undefined && key !== undefined; { parent, key } = parent) {
      keys.push(key);
    }
    return keys.reverse();
  }

  at(...keys: Keys): Place {
    return keys.reduce<Place>((place, key) => new Place(this.context, place, key), this);
  }

  report(code: ProblemCode, message: string): void {
    this.context.problems.push(problem(code, this.keys, message));
  }

  refer(kind: ReferenceKind, name: string): void {
    this.context.references.push({ kind, name, keys: this.keys });
  }

  /**
   * Whether nothing at or below this place has been reported, which callers ask so as not to report one mistake twice.
   */
  hasNoProblems(): boolean {
    const { keys } = this;
    return !this.context.problems.some((known) => keys.every((key, index) => known.keys[index] === key));
  }

  addToSize(value: unknown): void {
    this.context.size += typeof value === 'string' ? value.length + 2 : 2;
    if (this.context.size <= this.context.sizeLimit) return;
    new Place(this.context).report('limit_exceeded', `larger than ${this.context.sizeLimit} bytes (sizeLimit).`);
    throw new CheckAbandoned();
  }
}
