import { byteLength } from '../../platform/host';
import { problem, type Problem } from '../../errors/problem';
import { describeValue, quote } from '../../values/describe-value';
import { getOwn, isPlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { DEFAULT_LIMITS, type SpecLimits } from '../limits';
import { isNested, NESTED_SPECS } from '../nested/feature';
import type { Spec } from '../spec';
import { writtenKeys } from '../written-keys';
import { checkReferences } from './check-references';
import { checkStates } from './check-states';
import { checkSteps } from './check-steps';
import { checkTransitions } from './check-transitions';
import { CheckAbandoned, newContext, Place, type CheckContext, type Reference } from './place';
import type { Rule } from './rules';
import { flatSpecRule } from './spec-rule';
import { StateTree } from './state-tree';

export interface CheckOptions extends SpecLimits {
  readonly flows?: Readonly<Record<string, unknown>>;
  readonly spelling?: CheckContext['spelling'];
  /** Default: the nested form, unless this is a page that has not asked for it. */
  readonly rule?: Rule<Spec>;
}

export interface CheckedSpec {
  /** A flat copy with its options in one order. If there are problems, it may lack parts. */
  readonly spec: Spec;
  /** The names that a class or a container must supply. */
  readonly references: readonly Reference[];
  readonly problems: readonly Problem[];
}

/** Runs every check on a value that claims to be a spec. Never throws. */
export function checkSpec(value: unknown, options: CheckOptions = {}): CheckedSpec {
  const { nestingLimit = DEFAULT_LIMITS.nestingLimit, sizeLimit = DEFAULT_LIMITS.sizeLimit, spelling } = options;
  const context = newContext({ nestingLimit, sizeLimit }, spelling);
  const root = new Place(context);
  let spec: Spec = { id: '', profile: 'fsm' };
  let references: Reference[] = [];
  try {
    if (isPlainObject(value)) {
      const rule = options.rule ?? NESTED_SPECS.parts ?? (isNested(value) ? NESTED_SPECS.get() : flatSpecRule);
      // What `loadSpec` gave is flat already, and still has its problems where they were written.
      const earlier = writtenKeys.get(value);
      spec = rule(value, Place.root(context, earlier)) ?? spec;
      const toWritten = writtenKeys.get(spec) ?? earlier;
      if (toWritten !== undefined) writtenKeys.set(spec, toWritten);
      references = checkReferences(spec, root);
      checkSemantics(spec, Place.root(context, toWritten));
      checkIncludes(spec, references, options, root);
    } else root.report('bad_spec', `expected a spec, which is an object, got ${describeValue(value)}.`);
  } catch (thrown) {
    if (!CheckAbandoned.is(thrown))
      context.problems.add(problem('bad_spec', [], `cannot be read: ${messageOf(thrown)}`));
  }
  return { spec, references, problems: context.problems.all };
}

function checkSemantics(spec: Spec, root: Place): void {
  const tree = new StateTree(spec, root);
  checkStates(tree, root);
  checkTransitions(spec, tree, root);
  if (spec.profile === 'stepwise') checkSteps(spec, root);

  const version = spec.version ?? 1;
  for (const from of Object.keys(spec.migrations ?? {})) {
    if (/^[1-9]\d*$/.test(from) && Number(from) < version) continue;
    const range = version === 1 ? "but 'version' is still 1. Raise 'version'" : `from 1 to ${version - 1}`;
    root
      .at('migrations', from)
      .report('bad_option', `a migration's key must be the version that it upgrades from, ${range}.`);
  }
  if (byteLength(JSON.stringify(spec)) > root.context.sizeLimit) {
    root.report('limit_exceeded', `larger than ${root.context.sizeLimit} bytes (sizeLimit).`);
  }
}

/** Follows `from` primitives through `options.flows`, and reports flows that include each other. */
function checkIncludes(spec: Spec, references: readonly Reference[], options: CheckOptions, root: Place): void {
  const cleared = new Set<string>();
  const cycleThrough = (name: string, chain: readonly string[]): readonly string[] | undefined => {
    const flow = getOwn(options.flows, name);
    const isSelf = flow === undefined && spec.profile === 'flow' && name === spec.id;
    if (isSelf || chain.includes(name)) return [...chain, name];
    if (flow === undefined || cleared.has(name)) return undefined;
    for (const inner of checkSpec(flow, { ...options, flows: {} }).references) {
      const cycle = inner.kind === 'flow' ? cycleThrough(inner.name, [...chain, name]) : undefined;
      if (cycle !== undefined) return cycle;
    }
    cleared.add(name);
    return undefined;
  };
  for (const { name, keys } of references.filter(({ kind }) => kind === 'flow')) {
    const cycle = cycleThrough(name, []);
    if (cycle === undefined) continue;
    root.at(...keys).report('route_cycle', `flows include each other: ${[spec.id, ...cycle].map(quote).join(' → ')}.`);
  }
}
