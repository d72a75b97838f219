import type { Conversions } from '../../checkpoint';
import { pathsOf, type SecretPath } from '../../core';
import { isDate, isMap, isSet } from '../../values/built-in';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import type { ValueSummary } from '../views';

const LONGEST_TEXT = 200;
/** Keys travel in a URL. */
const LONGEST_KEY = 100;
/** Ends the label of a member that its key cannot name, and gives the member's place. */
const PLACE = / \[#(\d+)\]$/;

/** The members of a value, in order. Those of a list have no keys. */
interface Members {
  readonly keys?: readonly unknown[];
  readonly size: number;
  valueAt(index: number): unknown;
}

/** To list the keys of a large object takes long. What is shown never changes, so that is done once. */
const knownMembers = new WeakMap<object, Members>();

interface Setting {
  readonly conversions: Conversions;
  readonly secrets: readonly SecretPath[];
}

/**
 * A place in a user's value, as the console shows it. A secret's path may begin at any depth, since a hook may have put
 * a payload anywhere before its field was declared secret.
 */
export class ValueNode {
  /** What is shown: for an instance of a registered class, the form in which it is stored. */
  private readonly value: unknown;
  private readonly className: string | undefined;
  private readonly isSecret: boolean;

  /** `begun` has the rest of each secret's path that has led here. */
  private constructor(
    private readonly setting: Setting,
    value: unknown,
    private readonly begun: readonly SecretPath[],
  ) {
    const conversion = setting.conversions.forValue(value);
    this.className = conversion?.name;
    this.value = conversion?.name === undefined ? value : conversion.encode(value);
    this.isSecret = begun.some((rest) => rest.length === 0) || this.hidesSecretOf(value);
  }

  static of(conversions: Conversions, value: unknown, secretFields: readonly string[]): ValueNode {
    return new ValueNode({ conversions, secrets: pathsOf(secretFields) }, value, []);
  }

  /** A text that was sent in place of the fields is secret as a whole. */
  static ofPayload(conversions: Conversions, payload: unknown, secretFields: readonly string[]): ValueNode {
    const secrets = pathsOf(secretFields);
    const begun = typeof payload === 'string' ? secrets.map(() => []) : secrets;
    return new ValueNode({ conversions, secrets }, payload, begun);
  }

  /** The whole of a text, if this is one. */
  get text(): string | undefined {
    return !this.isSecret && typeof this.value === 'string' ? this.value : undefined;
  }

  summary(): ValueSummary {
    const { value, className } = this;
    if (this.isSecret) return { type: 'secret', text: '[secret]' };
    const members = membersOf(value);
    if (members !== undefined) {
      const text = className ?? (isMap(value) ? 'Map' : isSet(value) ? 'Set' : '');
      return { type: members.keys === undefined ? 'array' : 'object', text, size: members.size };
    }
    const { type, text } = scalarOf(value);
    if (text.length > LONGEST_TEXT) return { type, text: text.slice(0, LONGEST_TEXT), size: text.length };
    return className === undefined
      ? { type, text }
      : { type: 'other', text: `${className}(${text})`.slice(0, LONGEST_TEXT) };
  }

  /** Some members, each with the label that `member` knows it by. Gives nothing for a value that has none. */
  members(offset: number, limit: number): (readonly [label: string, node: ValueNode])[] | undefined {
    const members = this.isSecret ? undefined : membersOf(this.value);
    if (members === undefined) return undefined;
    const places = Array.from({ length: Math.min(limit, members.size - offset) }, (_, index) => offset + index);
    return places.map((place) => [labelOf(members, place), this.memberAt(members, place)]);
  }

  /** A secret has no members to tell of, so any label leads to the secret again. */
  member(label: string): ValueNode | undefined {
    if (this.isSecret) return this;
    const members = membersOf(this.value);
    if (members === undefined) return undefined;
    const place = Number(members.keys === undefined ? label : (PLACE.exec(label)?.[1] ?? members.keys.indexOf(label)));
    const isThere = Number.isInteger(place) && place >= 0 && place < members.size && labelOf(members, place) === label;
    return isThere ? this.memberAt(members, place) : undefined;
  }

  /** All of a small value that is JSON, with `[secret]` for each secret. */
  masked(): unknown {
    const { value } = this;
    if (this.isSecret) return '[secret]';
    const members = membersOf(value);
    if (members === undefined) return value;
    const values = Array.from({ length: members.size }, (_, place) => this.memberAt(members, place).masked());
    return members.keys === undefined
      ? values
      : Object.fromEntries(members.keys.map((key, place) => [key, values[place]]));
  }

  private memberAt(members: Members, place: number): ValueNode {
    const { setting, begun } = this;
    const isList = members.keys === undefined;
    // A pair may be an entry of a map, in the form in which it is stored.
    const key = isList ? members.size === 2 && place === 1 && members.valueAt(0) : members.keys[place];
    const followed = [...begun, ...setting.secrets].filter(([first]) => first === key).map((path) => path.slice(1));
    return new ValueNode(setting, members.valueAt(place), isList ? [...begun, ...followed] : followed);
  }

  /** A class may store a secret field under another key, or within a text. */
  private hidesSecretOf(instance: unknown): boolean {
    if (this.className === undefined) return false;
    const isInSight = ([key = '']: SecretPath): boolean => isPlainObject(this.value) && Object.hasOwn(this.value, key);
    const ownPaths = this.setting.secrets.filter(([key = '']) => key in (instance as object));
    return ![...this.begun, ...ownPaths].every(isInSight);
  }
}

function membersOf(value: unknown): Members | undefined {
  if (Array.isArray(value)) return { size: value.length, valueAt: (index): unknown => value[index] };
  if (!isMap(value) && !isSet(value) && !isPlainObject(value)) return undefined;
  let members = knownMembers.get(value);
  if (members === undefined) knownMembers.set(value, (members = listMembers(value)));
  return members;
}

function listMembers(value: Map<unknown, unknown> | Set<unknown> | PlainObject): Members {
  if (isMap(value) || isSet(value)) {
    const values = [...value.values()];
    return {
      keys: isMap(value) ? [...value.keys()] : undefined,
      size: values.length,
      valueAt: (index) => values[index],
    };
  }
  const keys = Object.keys(value);
  return { keys, size: keys.length, valueAt: (index) => value[keys[index] as string] };
}

function labelOf({ keys }: Members, place: number): string {
  if (keys === undefined) return String(place);
  const key = keys[place];
  if (typeof key === 'string' && key.length <= LONGEST_KEY && !PLACE.test(key)) return key;
  const { text } = scalarOf(key);
  return `${text.length > LONGEST_KEY ? `${text.slice(0, LONGEST_KEY)}…` : text} [#${place}]`;
}

function scalarOf(value: unknown): ValueSummary {
  if (value === null) return { type: 'null', text: 'null' };
  if (typeof value === 'string') return { type: 'string', text: value };
  if (typeof value === 'boolean') return { type: 'boolean', text: String(value) };
  if (typeof value === 'number') return { type: 'number', text: Object.is(value, -0) ? '-0' : String(value) };
  if (typeof value === 'bigint') return { type: 'number', text: `${value}n` };
  if (typeof value !== 'object') return { type: 'other', text: typeof value };
  if (isDate(value)) return { type: 'other', text: value.toJSON() ?? 'Invalid Date' };
  const name = Buffer.isBuffer(value) ? 'Buffer' : Object.prototype.toString.call(value).slice('[object '.length, -1);
  const isBytes = ArrayBuffer.isView(value) || name === 'ArrayBuffer';
  return { type: 'other', text: isBytes ? `${name}(${(value as ArrayBuffer).byteLength} bytes)` : name };
}
