import { problem, type Keys, type ProblemCode } from '../../errors/problem';
import { suggest } from '../../values/suggest';
import { DEFAULT_LIMITS, type Limits } from '../limits';
import type { ToWritten } from '../written-keys';
import { ProblemList } from './problem-list';

/** What a name in a spec stands for. A `routed` name must be in `routing`; a `resolver` may be, and so may the name of a `done`. */
export type ReferenceKind =
  'state' | 'event' | 'handler' | 'routed' | 'resolver' | 'done' | 'plug' | 'flow' | 'child' | 'payload' | 'migration';

/** A name, and where the spec uses it. */
export interface Reference {
  readonly kind: ReferenceKind;
  readonly name: string;
  readonly keys: Keys;
  /** For a child: an event that it must have. */
  readonly cancelWith?: string;
}

/** The limits of one check of one spec, and what it has found so far. */
export interface CheckContext extends Pick<Limits, 'nestingLimit' | 'sizeLimit'> {
  readonly problems: ProblemList;
  readonly references: Reference[];
  /** For a spec from a file: how a scalar was typed there. Its presence also lets keys be in snake_case. */
  readonly spelling: ((keys: Keys) => string | undefined) | undefined;
  /** A lower bound on the spec's size as JSON. Shared values count each time, which stops alias bombs. */
  size: number;
  /** The steps taken to describe what is already known to be wrong. */
  faultSteps: number;
  /** The steps taken to find names that were meant. */
  hintSteps: number;
}

export function newContext(
  { nestingLimit, sizeLimit }: Pick<Limits, 'nestingLimit' | 'sizeLimit'>,
  spelling?: CheckContext['spelling'],
): CheckContext {
  const problems = new ProblemList();
  return { nestingLimit, sizeLimit, spelling, problems, references: [], size: 0, faultSteps: 0, hintSteps: 0 };
}

/** Enough for every hint in a spec with a thousand states and a thousand misspelt names. */
const MOST_HINT_STEPS = 2_000_000;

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
  private readonly toWritten?: ToWritten;

  constructor(
    readonly context: CheckContext,
    private readonly parent?: Place,
    private readonly key?: string | number,
  ) {}

  /** The top of a spec that may have been flattened. The `keys` of the places below it are the written ones. */
  static root(context: CheckContext, toWritten: ToWritten | undefined): Place {
    return Object.assign(new Place(context), { toWritten });
  }

  get keys(): Keys {
    const keys: (string | number)[] = [];
    let place = this as Place;
    for (; place.parent !== undefined; place = place.parent) keys.push(place.key as string | number);
    keys.reverse();
    return place.toWritten?.(keys) ?? keys;
  }

  at(...keys: Keys): Place {
    if (keys.length === 1) return new Place(this.context, this, keys[0]);
    return keys.reduce<Place>((place, key) => new Place(this.context, place, key), this);
  }

  report(code: ProblemCode, message: string): void {
    this.context.problems.add(problem(code, this.keys, message));
    this.spendOnFault(0);
  }

  /** Counts work that only a faulty spec needs, and ends the check when there has been too much to be of use. */
  spendOnFault(steps: number): void {
    const { context } = this;
    context.faultSteps += steps;
    if (context.faultSteps + context.problems.textLength <= Math.max(context.sizeLimit, DEFAULT_LIMITS.sizeLimit) / 2)
      return;
    this.abandon('has more problems than can be listed within sizeLimit, so the check has stopped.');
  }

  /** As `suggest`, until hints have cost too much: each compares a name with all the known ones. */
  suggest(name: string, known: Iterable<string>): string {
    const { context } = this;
    const candidates: string[] = [];
    for (const candidate of known) {
      context.hintSteps += 1 + (name.length * candidate.length) / 200;
      if (context.hintSteps > MOST_HINT_STEPS) return '';
      candidates.push(candidate);
    }
    return suggest(name, candidates);
  }

  refer(kind: ReferenceKind, name: string, cancelWith?: string): void {
    this.context.references.push(new PlacedReference(kind, name, this, cancelWith));
  }

  /**
   * Whether nothing at or below this place has been reported, which callers ask so as not to report one mistake twice.
   */
  hasNoProblems(): boolean {
    const { problems } = this.context;
    return problems.all.length === 0 || !problems.hasAtOrBelow(this.keys);
  }

  addToSize(value: unknown): void {
    this.context.size += typeof value === 'string' ? value.length + 2 : 2;
    if (this.context.size > this.context.sizeLimit)
      this.abandon(`larger than ${this.context.sizeLimit} bytes (sizeLimit).`);
  }

  private abandon(message: string): never {
    this.context.problems.add(problem('limit_exceeded', [], message));
    throw new CheckAbandoned();
  }
}

/** Its keys are listed only when they are asked for, since a spec can hold millions of names. */
class PlacedReference implements Reference {
  constructor(
    readonly kind: ReferenceKind,
    readonly name: string,
    private readonly place: Place,
    readonly cancelWith: string | undefined,
  ) {}

  get keys(): Keys {
    return this.place.keys;
  }
}
