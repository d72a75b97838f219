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
  /** Factories are called in the order in which they are written, which standard decorators are not. */
  readonly position: number;
  isStatic: boolean;
  isMethod: boolean;
  /** Whether it is a `#name`. */
  isPrivate?: boolean;
  /** The property's class, where the compiler emitted type metadata. */
  declaredType?: unknown;
  /** The method of the same name that the class had where the decorator stood. */
  method?: unknown;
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
const waiting = new WeakMap<object, { readonly fields: Member[]; readonly others: Member[] }>();
let factoryCalls = 0;

/** Where the runtime has no `Symbol.metadata`, esbuild, SWC and Babel fall back to this one. */
const metadataKey = (): symbol => (Symbol as { metadata?: symbol }).metadata ?? Symbol.for('Symbol.metadata');

// tsc has no fallback. This stands beside the code that needs it, since a bundler may drop a file that exports nothing.
// Unlike an assignment, it does not throw where `Symbol` is frozen or has the property already.
Reflect.set(Symbol, 'metadata', metadataKey());

export function decoratorOf(kind: MemberKind | Profile): string {
  if (kind === 'fsm') return '@Machine';
  return `@${kind.replace(/(?:^|_)([a-z])/g, (_, letter: string) => letter.toUpperCase())}`;
}

/** A factory that takes no `subject` passes on its second argument there, which shows that parentheses are missing. */
export function recordMember(kind: MemberKind, options: unknown, subject?: unknown) {
  requireParentheses(kind, options);
  requireParentheses(kind, subject);
  const position = factoryCalls++;
  return (target: unknown, key: unknown, descriptor?: unknown): void => {
    const context = isContext(key) ? key : undefined;
    if (context ? context.kind === 'class' : !['string', 'symbol', 'number'].includes(typeof key))
      throw misplaced(kind, (target as AnyClass).name, 'belongs on a member of a workflow class.');
    const given = (context ? context.name : key) as PropertyKey;
    // esbuild passes a name such as 404 as a number.
    const name = typeof given === 'number' ? String(given) : given;
    const member: Member = { kind, name, options, subject, position, isStatic: false, isMethod: false };
    if (context) recordStandard(member, context as ClassMemberDecoratorContext);
    else recordLegacy(member, target as object, descriptor as PropertyDescriptor | undefined);
    inspector?.onDecorator(member);
  };
}

function recordLegacy(member: Member, target: object, descriptor: PropertyDescriptor | undefined): void {
  member.isStatic = typeof target === 'function';
  member.isMethod = typeof descriptor?.value === 'function';
  member.declaredType = Reflect.getOwnMetadata('design:type', target, member.name);
  addMember(member.isStatic ? target : target.constructor, member);
}

/** A standard decorator is not given its class, so the member waits under the metadata object that the class will get. */
function recordStandard(member: Member, context: ClassMemberDecoratorContext): void {
  const { metadata } = context;
  if (!metadata)
    throw misplaced(member.kind, member.name, 'needs decorator metadata, which TypeScript has from version 5.2.');
  member.isStatic = context.static;
  member.isPrivate = context.private;
  member.isMethod = context.kind === 'method';
  const own = waiting.get(metadata) ?? { fields: [], others: [] };
  waiting.set(metadata, own);
  (context.kind === 'field' ? own.fields : own.others).push(member);
}

/**
 * Gives a class the members that wait under its metadata object, in the order in which they are written. Fields are
 * decorated last, so the two lists are merged. Sorting would misplace a decorator that is kept in a variable.
 */
export function claimMembers(type: object, metadata: unknown): void {
  const { fields = [], others = [] } = waiting.get(metadata as object) ?? {};
  while (fields[0] || others[0]) {
    const isFieldNext = (fields[0]?.position ?? Infinity) < (others[0]?.position ?? Infinity);
    addMember(type, (isFieldNext ? fields : others).shift() as Member);
  }
}

function addMember(owner: object, member: Member): void {
  member.method = lineageOf(owner as AnyClass)
    .map(({ prototype }): unknown => Object.getOwnPropertyDescriptor(prototype, member.name)?.value)
    .find((value) => value !== undefined);
  const own = members.get(owner) ?? [];
  own.push(member);
  members.set(owner, own);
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
    .map((each) => {
      // For a class with no class decorator, this is the first that we see of it.
      claimMembers(each, Object.getOwnPropertyDescriptor(each, metadataKey())?.value);
      return members.get(each) ?? [];
    });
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

/** Written without parentheses, a decorator's factory is given a prototype, or a standard decorator's context. */
export function requireParentheses(kind: MemberKind | Profile, argument: unknown): void {
  const owner = (argument as { constructor?: { name: string; prototype?: unknown } } | undefined)?.constructor;
  const place = isContext(argument) ? argument : argument && owner?.prototype === argument ? owner : undefined;
  if (place) throw misplaced(kind, place.name, `needs parentheses: ${decoratorOf(kind)}().`);
}

/** A standard decorator is given a context where a legacy one is given a key. */
export function isContext(value: unknown): value is DecoratorContext {
  const context = value as Partial<ClassMemberDecoratorContext> | Partial<ClassDecoratorContext> | null | undefined;
  if (context?.kind === 'class') return typeof context.addInitializer === 'function';
  return typeof (context as Partial<ClassMemberDecoratorContext> | undefined)?.static === 'boolean' && !!context?.kind;
}

export function misplaced(kind: MemberKind | Profile, place: string | symbol | undefined, fault: string): Error {
  return new DefinitionError(String(place), [problem('bad_member', [], `${decoratorOf(kind)} ${fault}`)]);
}
