import { NodeBuffer } from '../../platform/host';
import type { TypeMetadata } from 'class-transformer';
import { builtInName, isMap, isSet } from '../../values/built-in';
import { cloneData } from '../../values/clone-data';
import { hidesState } from '../../values/hides-state';
import { getOwn, isClassless, isPlainArray, type PlainObject } from '../../values/plain-object';
import { forEachChild, objectsIn } from './children';
import { fieldOf, shapeOf, type Class } from './class-shape';
import type { FieldReport } from './field-report';
import { booleanFrom, isBlankFor, numberFrom } from './form-text';
import { TO_CLASS } from './libraries';
import { hasRules } from './rules';
import { isOrWasInstanceOf, wasInstance } from './stored-instances';

/** What a field's `@Type` asks for. */
interface Target {
  readonly type: unknown;
  readonly discriminator?: TypeMetadata['options']['discriminator'];
  readonly keepsDiscriminator?: boolean;
}

const NO_CLASSES: readonly Class[] = [];
const TRANSFORM_OPTIONS = Object.freeze({ exposeUnsetFields: true });

/**
 * Builds an instance of a payload class as class-transformer's decorators ask, and never changes what it is given.
 *
 * `plainToInstance` cannot do this job. It rebuilds every object with `new`, which empties bytes, maps and private
 * fields. It converts an instance again, deletes discriminators from its input, reads 'false' as true, and takes
 * quadratic time over an object's keys.
 */
export class PayloadBuilder {
  private readonly path: (string | number)[] = [];
  private copies: Map<object, unknown> | undefined = undefined;
  /** What the field that is being converted should have held, if it holds a text that is no such thing. */
  private expected: string | undefined = undefined;

  constructor(private readonly report: FieldReport) {}

  instance(type: Class, given: object, discriminatorKey?: string): object {
    // No copy could have its private fields.
    if (given instanceof type && hidesState(given.constructor)) return given;
    const isConverted = isOrWasInstanceOf(given, type);
    // A `@Transform` is handed this object, and may write to it.
    const source = (isClassless(given) ? { ...given } : given) as PlainObject;
    if (discriminatorKey !== undefined && source !== given) delete source[discriminatorKey];

    const { takesAnyKey, exposedFields, exposedKeys, fieldByAlias, ignoredKeys } = shapeOf(type);
    const ownKeys = takesAnyKey || isConverted ? Object.keys(source) : [];
    const keys = isConverted || exposedKeys.length === 0 ? ownKeys : new Set([...ownKeys, ...exposedKeys]);
    const built = new type() as PlainObject;
    for (const key of keys) {
      if (ignoredKeys.has(key) || key === discriminatorKey || key === '__proto__' || key === 'constructor') continue;
      const aliased = fieldByAlias.get(key) ?? key;
      // An instance that was filled by hand may still hold a value under its alias.
      const isRaw = !isConverted || (aliased !== key && !exposedFields.has(key) && source[aliased] === undefined);
      const field = isRaw ? aliased : key;
      if (
        (!takesAnyKey && !exposedFields.has(field)) ||
        fieldOf(type, field).isReadOnly ||
        typeof built[field] === 'function'
      )
        continue;
      this.path.push(field);
      this.setField(built, field, source, source[key], isRaw);
      this.path.pop();
    }
    return built;
  }

  private setField(built: PlainObject, field: string, source: PlainObject, given: unknown, isRaw: boolean): void {
    const { declared, transforms } = fieldOf(built.constructor as Class, field);
    if (declared === undefined && transforms.length === 0) return void (built[field] = this.copy(given));
    const target = declared && targetOf(declared, built, source);
    const transform = (start: unknown): unknown =>
      transforms.reduce(
        (value, { transformFn }): unknown =>
          transformFn({ value, key: field, obj: source, type: TO_CLASS, options: TRANSFORM_OPTIONS }),
        start,
      );

    if (!isRaw && transforms.length > 0) {
      let classes = target ? classesOf(target) : NO_CLASSES;
      // Only the transform knows the classes of the instances that it made, which a store has since flattened.
      if (target === undefined && objectsIn(given).some(wasInstance))
        classes = [...new Set(objectsIn(transform(cloneData(given))).map((made) => made.constructor as Class))];
      built[field] = this.copy(given, classes);
    } else if (isBlankFor(target?.type, given)) {
      const value = transform(undefined);
      if (value !== undefined && !Number.isNaN(value)) built[field] = value;
    } else {
      // A transform may change its value in place, so that must share nothing with another field.
      if (transforms.length > 0) this.copies = undefined;
      const converted = target ? this.convertField(given, target, declared.reflectedType) : this.copy(given);
      const { expected } = this;
      this.expected = undefined;
      if (transforms.length > 0) this.copies = undefined;
      const value = (built[field] = transform(converted));
      // A transform may have its own reading of the text.
      if (expected !== undefined && Object.is(value, converted))
        this.report.addIfNoOther(this.path, `${field} must be ${expected}`);
    }
  }

  /** The field's own type says which collection holds the items. */
  private convertField(value: unknown, target: Target, fieldType: unknown): unknown {
    if (fieldType === Map && !Array.isArray(value) && !isSet(value)) {
      return typeof value === 'object' && value !== null ? this.toMap(value, target) : value;
    }
    const converted = this.convert(value, target);
    if (!Array.isArray(value) || typeof fieldType !== 'function' || fieldType === Array) return converted;
    const prototype: unknown = fieldType.prototype;
    const isSetType = fieldType === Set || prototype instanceof Set;
    if (!isSetType && !(prototype instanceof Array)) return converted;
    const collection = new (fieldType as new () => Set<unknown> & unknown[])();
    for (const item of converted as unknown[]) collection[isSetType ? 'add' : 'push'](item);
    return collection;
  }

  private convert(value: unknown, target: Target): unknown {
    const { type } = target;
    if (value === null || value === undefined) return value;
    if (typeof value === 'object') {
      if (Array.isArray(value)) return this.items(value, (item) => this.convert(item, target));
      if (isSet(value)) return new Set(this.items(value, (item) => this.convert(item, target)));
      if (isMap(value)) return type === Map ? this.copy(value) : this.toMap(value, target);
    }
    if (type === String) return (type as StringConstructor)(value);
    if (type === Number) return this.toNumber(value);
    if (type === Boolean) return this.toBoolean(value);
    if (type === NodeBuffer && NodeBuffer !== undefined)
      return Buffer.isBuffer(value) ? this.copy(value) : Buffer.from(value as string);
    // By name too: fake timers may have replaced `Date` since the field's type was recorded.
    if (type === Date || (type as Class | undefined)?.name === 'Date') return new Date(value as string);
    if (typeof value !== 'object') return value;
    if (value instanceof Promise) return value.then((late) => this.convert(late, target));
    return type === Map ? this.toMap(value, { type: undefined }) : this.toInstance(value, target);
  }

  private toInstance(value: object, target: Target): unknown {
    const { discriminator, keepsDiscriminator } = target;
    const named = discriminator?.subTypes.find(({ name }) => name === (value as PlainObject)[discriminator.property]);
    const type = (named?.value ?? classOf(value, classesOf(target)) ?? target.type) as Class | undefined;
    const isClass = typeof type === 'function' && type !== Object && type !== Array && type !== Set;
    if (!isClass || (!isClassless(value) && builtInName(value) !== undefined)) return this.copy(value);
    if (value instanceof type && !hasRules(value)) return value;
    return this.instance(type, value, keepsDiscriminator ? undefined : discriminator?.property);
  }

  private toMap(value: object, target: Target): Map<unknown, unknown> {
    const keys = isMap(value) ? [...value.keys()] : Object.keys(value);
    return new Map(this.items(value, (item) => this.convert(item, target)).map((item, at) => [keys[at], item]));
  }

  private toNumber(value: unknown): number {
    if (typeof value !== 'string') return Number(value);
    const number = numberFrom(value);
    if (Number.isNaN(number)) this.expected = 'a number';
    return number;
  }

  private toBoolean(value: unknown): unknown {
    const boolean = typeof value === 'string' ? booleanFrom(value) : isClassless(value) ? undefined : Boolean(value);
    if (boolean === undefined) this.expected = 'true or false';
    return boolean ?? this.copy(value);
  }

  /**
   * A value that nothing asks to convert. Data is copied, so that neither a handler nor `freeze` changes the sender's.
   * An instance of a class with no rules is the sender's own: only its class knows how to copy it.
   */
  private copy(value: unknown, classes = NO_CLASSES): unknown {
    if (typeof value !== 'object' || value === null) return value;
    const type = classOf(value, classes);
    if (type !== undefined && (wasInstance(value) || hasRules(value))) return this.instance(type, value);
    const copies = (this.copies ??= new Map<object, unknown>());
    if (classes === NO_CLASSES && copies.has(value)) return copies.get(value);
    const copy = this.copyAnew(value, (item) => this.copy(item, classes));
    copies.set(value, copy);
    return copy;
  }

  private copyAnew(value: object, copyItem: (item: unknown) => unknown): unknown {
    if (isPlainArray(value)) return this.items(value, copyItem);
    if (isClassless(value)) {
      const copy: PlainObject = {};
      for (const key of Object.keys(value)) {
        this.path.push(key);
        if (key in Object.prototype) this.report.addUndeclared(this.path);
        else copy[key] = copyItem(value[key]);
        this.path.pop();
      }
      return copy;
    }
    switch (builtInName(value)) {
      case undefined:
        return hasRules(value) ? this.instance(value.constructor as Class, value) : value;
      case 'Set':
        return new Set(this.items(value, copyItem));
      case 'Map': {
        const items = this.items(value, copyItem);
        return new Map([...(value as Map<unknown, unknown>).keys()].map((key, at) => [key, items[at]]));
      }
      default:
        return cloneData(value);
    }
  }

  private items(collection: object, change: (item: unknown) => unknown): unknown[] {
    const items: unknown[] = [];
    forEachChild(collection, (item, key) => {
      // A hole would pass every rule.
      if (item === undefined && Array.isArray(collection) && !(key in collection)) return;
      this.path.push(key);
      items.push(change(item));
      this.path.pop();
    });
    return items;
  }
}

/** Whether a payload gives no value for a field of the instance that was built from it. */
export function isLeftOut(field: string, payload: object, built: object): boolean {
  const given = getOwn(payload as PlainObject, field);
  if (typeof given !== 'string') return given === undefined;
  const { declared } = fieldOf(built.constructor as Class, field);
  return declared !== undefined && isBlankFor(targetOf(declared, built, payload).type, given);
}

function targetOf(declared: TypeMetadata, newObject: object, object: object): Target {
  const { typeFunction, propertyName: property, options } = declared as Partial<TypeMetadata>;
  return {
    type: typeFunction ? typeFunction({ newObject, object, property: property as string }) : declared.reflectedType,
    discriminator: options?.discriminator,
    keepsDiscriminator: options?.keepDiscriminatorProperty,
  };
}

function classesOf({ type, discriminator }: Target): Class[] {
  const all = [...(discriminator?.subTypes.map(({ value }): unknown => value) ?? []), type];
  return all.filter((each) => typeof each === 'function' && each !== Object) as Class[];
}

/** The most derived of the classes that the value is an instance of. */
function classOf(value: object, classes: readonly Class[]): Class | undefined {
  let found: Class | undefined;
  for (const type of classes) {
    if (isOrWasInstanceOf(value, type) && (found === undefined || type.prototype instanceof found)) found = type;
  }
  return found;
}
