import '../../platform/reflect';
import type { PrimitiveType } from '../../definition/route';
import type { Profile } from '../../definition/spec';
import { DefinitionError } from '../../errors/definition-error';
import { problem } from '../../errors/problem';
import type { PlainObject } from '../../values/plain-object';
import { inspector } from './inspector';

export type AnyClass = abstract new (...args: never) => object;

export type MemberKind = 'state' | 'event' | PrimitiveType;

/** What a decorator recorded, unchecked: the class decorator checks it later. */
export interface Member {
  readonly kind: MemberKind;
  readonly name: string | symbol;
  readonly isStatic: boolean;
  readonly isMethod: boolean;
  /** The property's class, where the compiler emitted type metadata. */
  readonly declaredType: unknown;
  /** The method of the same name that the class had where the decorator stood. */
  readonly method: unknown;
  readonly options: unknown;
  /** The branches of a switch, or the workflow of a from or a child. */
  readonly subject: unknown;
}

interface Declaration {
  readonly profile: Profile;
  readonly options: PlainObject;
}

// Keyed by the class that a decorator stood in, so a subclass can never change its base or a sibling.
const members = new WeakMap<object, Member[]>();
const declarations = new WeakMap<object, Declaration>();

export function decoratorOf(kind: MemberKind | Profile): string {
  if (kind === 'fsm') return '@Machine';
  return `@${kind.replace(/(?:^|_)([a-z])/g, (_, letter: string) => letter.toUpperCase())}`;
}

export function recordMember(kind: MemberKind, options: unknown, subject?: unknown) {
  requireParentheses(kind, subject ?? options);
  return (target: unknown, key: unknown, descriptor?: PropertyDescriptor): void => {
    requireLegacyDecorators(kind, key);
    // esbuild passes a name such as 404 as a number.
    const name = typeof key === 'number' ? String(key) : key;
    if (typeof name !== 'string' && typeof name !== 'symbol') {
      const message = `${decoratorOf(kind)} belongs on a member of a workflow class.`;
      throw new DefinitionError((target as { name: string }).name, [problem('bad_member', [], message)]);
    }
    const isStatic = typeof target === 'function';
    const owner = isStatic ? target : (target as object).constructor;
    const declaredType: unknown = Reflect.getOwnMetadata('design:type', target as object, name);
    const isMethod = typeof descriptor?.value === 'function';
    const method = lineageOf(owner)
      .map(({ prototype }): unknown => Object.getOwnPropertyDescriptor(prototype, name)?.value)
      .find((value) => value !== undefined);
    const own = members.get(owner) ?? [];
    const member = { kind, name, isStatic, isMethod, declaredType, method, options, subject };
    own.push(member);
    members.set(owner, own);
    inspector?.onDecorator(member);
  };
}

export function recordDeclaration(type: object, declaration: Declaration): void {
  declarations.set(type, declaration);
  inspector?.onDecorator(declaration);
  inspector?.onClass(type);
}

/** The members of each class from the base down to `type`. */
export function membersByClass(type: object): (readonly Member[])[] {
  return lineageOf(type)
    .reverse()
    .map((each) => members.get(each) ?? []);
}

/** A subclass with no class decorator of its own has its base's. */
export function declarationOf(type: object): Declaration | undefined {
  return lineageOf(type)
    .map((each) => declarations.get(each))
    .find((declaration) => declaration !== undefined);
}

/** A class and its bases, nearest first. */
export function lineageOf<Class extends object>(type: Class): Class[] {
  const base: unknown = Object.getPrototypeOf(type);
  return typeof base === 'function' && base !== Function.prototype ? [type, ...lineageOf(base as Class)] : [type];
}

/** Written without parentheses, a decorator's factory is given the class, or its prototype, for its options. */
export function requireParentheses(kind: MemberKind | Profile, first: unknown): void {
  const owner = (first as { constructor?: { name: string; prototype?: unknown } } | undefined)?.constructor;
  if (first === undefined || owner?.prototype !== first) return;
  const message = `${decoratorOf(kind)} needs parentheses: ${decoratorOf(kind)}().`;
  throw new DefinitionError(owner?.name ?? '', [problem('bad_member', [], message)]);
}

/** A standard decorator is given a context object where a legacy one is given a key. */
export function requireLegacyDecorators(kind: MemberKind | Profile, second: unknown): void {
  if (typeof second !== 'object' || second === null) return;
  const message =
    `${decoratorOf(kind)} was compiled as a standard decorator. ` +
    'Turn on "experimentalDecorators" and "emitDecoratorMetadata" under compilerOptions in tsconfig.json.';
  throw new DefinitionError(String((second as { name?: unknown }).name), [problem('bad_member', [], message)]);
}
