import { pathOf } from '../errors/problem';
import { WorkflowError } from '../errors/workflow-error';
import { describeValue } from '../values/describe-value';
import { EMPTY_OBJECT } from '../values/empty';
import { isPlainObject, setOwn, type PlainObject } from '../values/plain-object';
import { messageOf } from '../values/thrown';
import { TO_PLAIN } from './built-in-types';
import type { TypeNote } from './checkpoint';
import type { Conversions } from './conversions';

/** Well below where this walk, `JSON.stringify` or a database's parser would run out of stack. */
const DEEPEST = 500;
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

  constructor(
    private readonly conversions: Pick<Conversions, 'forValue'> | undefined,
    private readonly sizeLimit: number,
    private readonly refusal: (path: string, why: string, cause?: unknown) => WorkflowError,
  ) {}

  /** Copies a value that goes by `name`. The type is that of the value, though the copy is only JSON. */
  field<T>(name: string, value: T): T {
    // Most fields of most checkpoints are empty.
    if (value === undefined) return value;
    if (value === EMPTY_OBJECT) return {} as T;
    if (Array.isArray(value) && value.length === 0) return [] as T;
    this.path[0] = name;
    try {
      return this.copy(value) as T;
    } catch (thrown) {
      // A getter or a proxy threw, and `path` still says where.
      throw thrown instanceof WorkflowError ? thrown : this.refuse(`reading it threw: ${messageOf(thrown)}`, thrown);
    }
  }

  private copy(value: unknown): unknown {
    // A lower bound on the size, which also ends a walk over a value that is shared millions of times.
    if (typeof value === 'string') this.characters += value.length;
    if (++this.values + this.characters > this.sizeLimit) throw this.tooLarge();
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return value;

    if (this.enclosing.includes(value)) throw this.refuse('it contains itself');
    if (this.enclosing.push(value) > DEEPEST) throw this.refuse(`it nests deeper than ${DEEPEST} levels`);
    const copy = isPlainObject(value)
      ? this.copyObject(value)
      : isPlainArray(value)
        ? this.copyArray(value)
        : this.convert(value);
    this.enclosing.pop();
    return copy;
  }

  /** Measures the result exactly, but only when it could be over the limit. */
  requireFit(result: unknown, uncounted: number): void {
    const atMost = WIDEST_CHARACTER * (this.characters + uncounted) + WIDEST_VALUE * this.values;
    if (atMost > this.sizeLimit && Buffer.byteLength(JSON.stringify(result)) > this.sizeLimit) throw this.tooLarge();
  }

  private copyObject(object: PlainObject): PlainObject {
    const copy: PlainObject = {};
    for (const key of Object.keys(object)) {
      this.characters += key.length;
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
    const copy: unknown[] = [];
    for (let index = 0; index < array.length; index++) {
      this.path.push(index);
      copy.push(this.copy(array[index]));
      this.path.pop();
    }
    return copy;
  }

  private convert(value: unknown): unknown {
    const conversion = this.conversions?.forValue(value);
    if (conversion === undefined) {
      const canRegister = this.conversions !== undefined && typeof value === 'object';
      throw this.refuse(
        `it is ${describeValue(value)}${canRegister ? ". Register its class in the engine's 'classes' option" : ''}`,
      );
    }
    let simpler: unknown;
    try {
      simpler = conversion.encode(value);
    } catch (thrown) {
      throw this.refuse(`its encode threw: ${messageOf(thrown)}`, thrown);
    }
    const copy = this.copy(simpler);
    if (conversion === TO_PLAIN) return copy;
    const { type, name } = conversion;
    this.notes.push(name === undefined ? { path: [...this.path], type } : { path: [...this.path], type, name });
    this.characters += this.path.join().length + type.length + (name?.length ?? 0);
    this.values += this.path.length + 2;
    return copy;
  }

  private refuse(why: string, cause?: unknown): WorkflowError {
    return this.refusal(pathOf(this.path.slice(0, 30)), why, cause);
  }

  private tooLarge(): WorkflowError {
    return new WorkflowError('limit_exceeded', `The data is larger than ${this.sizeLimit} bytes as JSON (sizeLimit).`);
  }
}

function isPlainArray(value: unknown): value is unknown[] {
  // Of all prototypes of arrays, only `Array.prototype` is an array itself, in any realm.
  return Array.isArray(value) && (value.constructor === Array || Array.isArray(Object.getPrototypeOf(value)));
}
