import { problem, type Keys, type Problem, type ProblemCode } from '../../errors/problem';
import { describeValue } from '../../values/describe-value';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import type { Bindings } from './bindings';
import { decoratorOf, membersByClass, type AnyClass, type Member } from './metadata';

/** The state of reading one class: its members after inheritance, and what has been found so far. */
export class ClassReader {
  /** An override keeps the position of the member that it overrides. */
  readonly members = new Map<string, Member>();
  readonly problems: Problem[] = [];
  readonly bindings: Bindings = {
    slots: new Map(),
    payloads: new Map(),
    flows: new Map(),
    children: new Map(),
    memos: new Map(),
    plainDones: new Set(),
    migrations: new Map(),
  };

  constructor(readonly type: AnyClass) {
    for (const own of membersByClass(type)) {
      const seen = new Map<string, Member>();
      for (const member of own) {
        const name = String(member.name);
        const fault = faultOf(member, seen.get(name));
        if (fault !== undefined) this.report('bad_member', ['members', name], fault);
        seen.set(name, member);
        this.members.set(name, member);
      }
    }
  }

  report(code: ProblemCode, keys: Keys, message: string): void {
    this.problems.push(problem(code, keys, message));
  }

  optionsOf({ name, options = {} }: Member): PlainObject {
    if (isPlainObject(options)) return options;
    this.report(
      'bad_option',
      ['members', String(name)],
      `expected an object of options, got ${describeValue(options)}.`,
    );
    return {};
  }

  /** The class's own and inherited methods, without what every object has. */
  methodNames(): Set<string> {
    const names = new Set<string>();
    let prototype = this.type.prototype as object;
    for (; Object.getPrototypeOf(prototype) !== null; prototype = Object.getPrototypeOf(prototype) as object) {
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
        if (typeof value === 'function' && name !== 'constructor') names.add(name);
      }
    }
    return names;
  }
}

const NEVER_A_METHOD = ['state', 'event', 'goto_point', 'dead_end', 'from', 'child', 'plug_with', 'tbd'];

function faultOf(
  { kind, name, isStatic, isPrivate, isMethod }: Member,
  duplicate: Member | undefined,
): string | undefined {
  const decorator = decoratorOf(kind);
  if (typeof name === 'symbol') return `${decorator} needs a member whose name is a string.`;
  if (isStatic) return `${decorator} belongs on an instance member, and this one is static.`;
  if (isPrivate) return `${decorator} cannot reach a #private member. Remove the #.`;
  if (isMethod && NEVER_A_METHOD.includes(kind)) return `${decorator} belongs on a property, and this is a method.`;
  return duplicate && `has both ${decorator} and ${decoratorOf(duplicate.kind)}. Remove one of them.`;
}
