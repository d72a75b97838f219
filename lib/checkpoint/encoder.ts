import { byteLength } from '../platform/host';
import { pathOf } from '../errors/problem';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { EMPTY_OBJECT } from '../values/empty';
import { isPlainArray, isPlainObject, setOwn, type PlainObject } from '../values/plain-object';
import { messageOf } from '../values/thrown';
import { TO_PLAIN, type Conversion } from './built-in-types';
import type { TypeNote } from './checkpoint';
import type { Conversions } from './conversions';

/** Well below where this walk, `JSON.stringify` or a database's parser would run out of stack. */
export const DEEPEST = 500;
/** Further down, a search for the value among those around it would cost more than copying it. */
const DEEPEST_CYCLE_SEARCH = 32;
/** One in so many objects is remembered, to notice a value that repeats its parts. A prime, so as to follow no pattern. */
const SAMPLE_EVERY = 1021;
/** The most bytes that JSON needs for one character (an escape), and for a number with its punctuation. */
const [WIDEST_CHARACTER, WIDEST_VALUE] = [6, 30];

/**
 * Copies a value into plain JSON, and notes where it held something else. With no conversions it accepts only JSON.
 *
 * superjson and devalue were the alternatives. The first passes unknown classes in silence and refuses keys such as
 * `constructor`; the second's output cannot be queried; and either would own a format that has to last.
 */
export class Encoder {
  readonly notes: TypeNote[] = [];
  private readonly path: (string | number)[] = [];
  private readonly enclosing: unknown[] = [];
  private characters = 0;
  private values = 0;
  /** A lower bound on the size of the JSON so far. */
  private leastBytes = 0;
  private objects = 0;
  private samples: Set<unknown> | undefined = undefined;
  private isMeasured = false;
  /** Only in an encoder that measures: the size of each object that it has been through. */
  private sizes: Map<unknown, number> | undefined = undefined;

  constructor(
    private readonly conversions: Pick<Conversions, 'forValue'> | undefined,
    private readonly sizeLimit: number,
    private readonly refusal: (path: string, why: string, cause?: unknown) => WorkflowError,
    private readonly onFlattened?: (path: readonly (string | number)[], instance: object) => void,
  ) {}

  /** Copies a value that goes by `name`. The type is that of the value, though the copy is only JSON. */
  field<T>(name: string, value: T): T {
    // Most fields of most checkpoints are empty.
    if (value === undefined) return value;
    if (value === EMPTY_OBJECT) return {} as T;
    if (Array.isArray(value) && value.length === 0) return [] as T;
    this.path[0] = name;
    this.isMeasured = false;
    try {
      return this.copy(value) as T;
    } catch (thrown) {
      // A getter or a proxy threw, and `path` still says where.
      throw thrown instanceof WorkflowError ? thrown : this.refuse(`reading it threw: ${messageOf(thrown)}`, thrown);
    }
  }

  private copy(value: unknown): unknown {
    this.values++;
    if (typeof value === 'string') this.characters += value.length;
    this.count(typeof value === 'string' ? value.length + 2 : 1);
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return value;

    const depth = this.enclosing.length;
    if ((depth < DEEPEST_CYCLE_SEARCH || depth === DEEPEST) && this.enclosing.includes(value))
      throw this.refuse('it contains itself');
    if (this.enclosing.push(value) > DEEPEST) throw this.refuse(`it nests deeper than ${DEEPEST} levels`);
    const copy = this.sizes === undefined ? this.copySampled(value) : this.measure(value, this.sizes);
    this.enclosing.pop();
    return copy;
  }

  /**
   * Forty arrays that each hold the last one twice are a terabyte of JSON. So once an object comes up again, the whole
   * field is measured before more of it is copied.
   */
  private copySampled(value: unknown): unknown {
    if (++this.objects % SAMPLE_EVERY === 0 && !this.isMeasured && typeof value === 'object') {
      const samples = (this.samples ??= new Set());
      if (samples.size === samples.add(value).size) {
        this.isMeasured = true;
        const measurer = new Encoder(this.conversions, this.sizeLimit, this.refusal);
        measurer.sizes = new Map();
        measurer.field(this.path[0] as string, this.enclosing[0]);
      }
    }
    return this.copyByKind(value);
  }

  /** Goes through each object once, however often it is held, and keeps no copy. */
  private measure(value: unknown, sizes: Map<unknown, number>): null {
    const [size, before] = [sizes.get(value), this.leastBytes];
    if (size !== undefined) this.count(size);
    else {
      this.copyByKind(value);
      sizes.set(value, this.leastBytes - before);
    }
    return null;
  }

  private copyByKind(value: unknown): unknown {
    if (isPlainArray(value)) return this.copyArray(value);
    const isLiteral = typeof value === 'object' && Object.getPrototypeOf(value) === Object.prototype;
    const conversion = isLiteral ? undefined : this.conversions?.forValue(value);
    // An instance of a registered class looks plain too, if its prototype is an object literal.
    return conversion === undefined && isPlainObject(value) ? this.copyObject(value) : this.convert(value, conversion);
  }

  private count(bytes: number): void {
    if ((this.leastBytes += bytes) > this.sizeLimit) throw this.tooLarge();
  }

  /** Measures the result exactly, but only when it could be over the limit. */
  requireFit(result: unknown, uncounted: number): void {
    const atMost = WIDEST_CHARACTER * (this.characters + uncounted) + WIDEST_VALUE * this.values;
    if (atMost > this.sizeLimit && byteLength(JSON.stringify(result)) > this.sizeLimit) throw this.tooLarge();
  }

  private copyObject(object: PlainObject): PlainObject {
    const copy: PlainObject = {};
    for (const key of Object.keys(object)) {
      this.characters += key.length;
      this.count(key.length + 4);
      this.path.push(key);
      const value = this.copy(object[key]);
      if (key === '__proto__') setOwn(copy, key, value);
      else copy[key] = value;
      this.path.pop();
    }
    for (const symbol of this.conversions === undefined ? [] : Object.getOwnPropertySymbols(object)) {
      if (Object.prototype.propertyIsEnumerable.call(object, symbol))
        throw this.refuse(`it has the key ${String(symbol)}`);
    }
    return copy;
  }

  private copyArray(array: readonly unknown[]): unknown[] {
    this.count(array.length);
    const copy = new Array<unknown>(array.length);
    for (let index = 0; index < array.length; index++) {
      this.path.push(index);
      copy[index] = this.copy(array[index]);
      this.path.pop();
    }
    return copy;
  }

  private convert(value: unknown, conversion: Conversion | undefined): unknown {
    if (conversion === undefined) throw this.refuse(`it is ${describeValue(value)}${this.cureFor(value)}`);
    if ((conversion.leastSize?.(value) ?? 0) > this.sizeLimit) throw this.tooLarge();
    let simpler: unknown;
    try {
      simpler = conversion.encode(value);
    } catch (thrown) {
      throw this.refuse(`its encode threw: ${messageOf(thrown)}`, thrown);
    }
    const copy = this.copy(simpler);
    if (conversion === TO_PLAIN) {
      // The instance and its fields were each counted, and are one object in the JSON.
      this.leastBytes--;
      this.onFlattened?.(this.path, value as object);
      return copy;
    }
    // A note's size depends on where the value is, which a size that is measured once cannot tell.
    if (this.sizes !== undefined) return copy;
    const { type, name } = conversion;
    this.notes.push(name === undefined ? { path: [...this.path], type } : { path: [...this.path], type, name });
    const characters = this.path.join().length + type.length + (name?.length ?? 0);
    this.characters += characters;
    this.values += this.path.length + 2;
    this.count(characters + this.path.length + 2);
    return copy;
  }

  private cureFor(value: unknown): string {
    const { conversions } = this;
    if (conversions === undefined) return '';
    if (typeof value === 'object') return ". Register its class in the engine's 'classes' option";
    // Nobody can take a field out of a library's class, such as the `constructor` that each Decimal of decimal.js owns.
    // The last three are an instance, the object of its fields, and the value.
    const name = conversions.forValue(this.enclosing.at(-3))?.name;
    return name === undefined ? '' : `. Give '${name}' in 'classes' an 'encode' that leaves it out, and a 'decode'`;
  }

  private refuse(why: string, cause?: unknown): WorkflowError {
    return this.refusal(pathOf(this.path.slice(0, 30)), why, cause);
  }

  private tooLarge(): WorkflowError {
    return new WorkflowError('limit_exceeded', `The data is larger than ${this.sizeLimit} bytes as JSON (sizeLimit).`);
  }
}
