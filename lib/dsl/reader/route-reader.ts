import { isJsonData } from '../../definition/check/data-rule';
import { problem, type Keys, type Problem } from '../../errors/problem';
import { describeValue, quote } from '../../values/describe-value';
import { listOf } from '../../values/one-or-many';
import { isPlainObject, setOwn, type PlainObject } from '../../values/plain-object';
import { suggest } from '../../values/suggest';
import type { ClassReader } from './class-reader';
import { decoratorOf, type Member } from './metadata';

/** Turns routes of member names into routes of primitives. */
export class RouteReader {
  readonly routing: Record<string, string> = {};
  /** Where in the spec each member's primitive went, so that a problem there can be reported at the member. */
  private readonly origins: { readonly keys: Keys; readonly name: string }[] = [];
  private readonly used = new Set<string>();

  constructor(private readonly classReader: ClassReader) {
    for (const [name, member] of classReader.members) this.bind(name, member);
  }

  read(route: unknown, keys: Keys, enclosing: readonly string[] = []): unknown[] {
    return listOf(route).map((name, index) => {
      const at = [...keys, index];
      const member = typeof name === 'string' ? this.classReader.members.get(name) : undefined;
      if (typeof name !== 'string' || member === undefined || member.kind === 'state' || member.kind === 'event') {
        this.classReader.report('unknown_member', at, this.whyNotAComponent(name));
      } else if (enclosing.includes(name)) {
        this.classReader.report(
          'route_cycle',
          at,
          `${quote(name)} contains itself: ${[...enclosing, name].join(' → ')}.`,
        );
      } else {
        this.origins.push({ keys: at, name });
        this.used.add(name);
        return [member.kind, name, ...this.operands(name, member, at, [...enclosing, name])];
      }
      return ['tbd', 'unreadable'];
    });
  }

  /** The components that no route read so far has in it. */
  unused(): string[] {
    return [...this.classReader.members]
      .filter(([name, { kind }]) => kind !== 'state' && kind !== 'event' && !this.used.has(name))
      .map(([name]) => name);
  }

  /** Rewrites the place of a problem inside a primitive as a place in the member that it came from. */
  atMember(found: Problem): Problem {
    const { code, keys, message } = found;
    const origin = this.origins.findLast((each) => each.keys.every((key, index) => keys[index] === key));
    if (origin === undefined) return found;
    const [operand, ...rest] = keys.slice(origin.keys.length);
    const isPlugBody = operand === 2 && this.classReader.members.get(origin.name)?.kind === 'plug_with';
    return problem(code, ['members', origin.name, ...(isPlugBody ? ['route'] : []), ...rest], message);
  }

  private bind(name: string, member: Member): void {
    const { kind, isMethod, declaredType, subject } = member;
    if (kind === 'state' || kind === 'event') return;
    const { bindings } = this.classReader;
    const options = this.classReader.optionsOf(member);
    const report = (option: string[], message: string): void =>
      this.classReader.report('bad_option', ['members', name, ...option], message);

    if ('use' in options && options.use === undefined)
      report(['use'], 'the token is undefined. Is there an import cycle?');
    else if (options.use !== undefined && isMethod)
      report(['use'], "'use' works only on a property, but this is a method.");
    if (!isMethod && hasCode(member, options))
      bindings.slots.set(name, { token: options.use, declaredType, overrides: member.method });
    else if (kind === 'done' && !isMethod) bindings.plainDones.add(name);

    if (kind === 'composer' && !isJsonData(options.memo ?? null)) bindings.memos.set(name, options.memo);
    if (kind !== 'from' && kind !== 'child') return;
    if (typeof subject === 'function' || isPlainObject(subject))
      bindings[kind === 'from' ? 'flows' : 'children'].set(name, subject);
    else if (kind === 'from') report([], `expected a flow, got ${describeValue(subject)}. Is there an import cycle?`);
    else
      report(
        [],
        `expected a workflow, got ${describeValue(subject)}. With an import cycle, write @Child(() => TheWorkflow).`,
      );
  }

  private operands(name: string, member: Member, at: Keys, enclosing: readonly string[]): unknown[] {
    const given = this.classReader.optionsOf(member);
    const options = { ...given };
    delete options.use;
    if (this.classReader.bindings.memos.has(name)) delete options.memo;
    const unlessEmpty = (): unknown[] => (Object.keys(options).length > 0 ? [options] : []);
    if (['switch', 'goto', 'done'].includes(member.kind) && hasCode(member, given)) setOwn(this.routing, name, name);

    switch (member.kind) {
      case 'switch': {
        const branches = Object.entries(isPlainObject(member.subject) ? member.subject : {}).map(
          ([key, route]) => [key, this.read(route, [...at, 2, key], enclosing)] as const,
        );
        return [Object.fromEntries(branches), ...unlessEmpty()];
      }
      case 'plug_with':
        delete options.route;
        return [
          given.route === undefined ? undefined : this.read(given.route, [...at, 2], enclosing),
          ...unlessEmpty(),
        ];
      case 'composer':
      case 'goto':
        return [options];
      default:
        return unlessEmpty();
    }
  }

  private whyNotAComponent(name: unknown): string {
    if (typeof name !== 'string')
      return `a route in a class lists the names of members, and this is ${describeValue(name)}.`;
    const { members } = this.classReader;
    const kind = members.get(name)?.kind;
    if (kind !== undefined) return `${quote(name)} has ${decoratorOf(kind)}, so it cannot be part of a route.`;
    if (this.classReader.methodNames().has(name))
      return `${quote(name)} needs a decorator, such as @Stage(), to be part of a route.`;
    const components = [...members].filter(([, each]) => each.kind !== 'state' && each.kind !== 'event');
    return `no component ${quote(name)}.${suggest(name, new Map(components).keys())}`;
  }
}

function hasCode({ kind, isMethod, declaredType }: Member, options: PlainObject): boolean {
  if (kind === 'goto') return options.if === undefined;
  if (kind !== 'done') return ['stage', 'switch', 'composer', 'plug_with'].includes(kind);
  const instance = (declaredType as { prototype?: { call?: unknown } } | undefined)?.prototype;
  return isMethod || options.use !== undefined || typeof instance?.call === 'function';
}
