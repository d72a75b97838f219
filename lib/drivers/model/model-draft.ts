import { callSafely } from '../../async/call-safely';
import { isThenable } from '../../async/maybe-promise';
import { lineageOf } from '../../dsl/reader/metadata';
import type { StateAccessors } from '../../dsl/types/state-field';
import { WorkflowError } from '../../errors/workflow-error';
import { isDeepEqual } from '../../platform/host';
import type { Configuration } from '../../statechart/chart';
import { quote } from '../../values/describe-value';
import { EMPTY_OBJECT } from '../../values/empty';
import { mergeContext } from '../../values/merge-context';
import { setOwn, type PlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';
import { configurationFrom, fieldValueOf } from './model-state';

/** Where a model keeps its state. */
export type Field = string | StateAccessors;

/** A user's object during one event: handlers get a copy, and what they changed is written back, or taken back again. */
export class ModelDraft {
  /** A shallow copy of the model, of the same class. */
  readonly context: PlainObject;
  readonly state: unknown;
  private readonly undoSteps: (() => void)[] = [];

  constructor(
    private readonly model: PlainObject,
    private readonly field: Field,
    private readonly freeze: boolean,
  ) {
    this.context = mergeContext(model, EMPTY_OBJECT) as PlainObject;
    for (const key of privateAccessorsOf(model)) setOwn(this.context, key, model[key]);
    if (freeze) Object.freeze(this.context);
    this.state = this.readState();
    if (typeof field === 'string' && !(field in model)) refusePath(model, field);
  }

  /** What messages call the place of the state. */
  get label(): string {
    return typeof this.field === 'string' ? `field ${quote(this.field)}` : 'field { get, set }';
  }

  /** A draft of the model as it is now. */
  again(): ModelDraft {
    return new ModelDraft(this.model, this.field, this.freeze);
  }

  requireSameState(): void {
    if (this.hasMoved()) {
      throw new WorkflowError(
        'conflict',
        `The model's ${this.label} changed while the event ran. Send the event again.`,
      );
    }
  }

  writeBack(context: PlainObject, configuration: Configuration): void {
    const { field } = this;
    const state = fieldValueOf(configuration);
    this.requireSameState();
    const isChanged = (key: string): boolean =>
      !Object.hasOwn(this.context, key) || !Object.is(context[key], this.context[key]);
    try {
      // Removals come first, since a setter may keep its value under a key that the new context lacks.
      for (const key of Object.keys(this.context)) if (key !== field && !Object.hasOwn(context, key)) this.remove(key);
      for (const key of Object.keys(context)) if (key !== field && isChanged(key)) this.set(key, context[key]);
      if (typeof field === 'string') this.set(field, state);
      else {
        this.setThrough(field, state);
        this.requireStored(configuration);
      }
    } catch (cause) {
      throw new WorkflowError('action_failed', `The model could not be changed: ${messageOf(cause)}`, { cause });
    }
  }

  /** A setter that refuses its old value holds back no other. */
  takeBack(): void {
    for (const undo of this.undoSteps.splice(0).reverse()) callSafely("Restoring a model's field", undo);
  }

  private readState(): unknown {
    const { model, field } = this;
    return typeof field === 'string' ? model[field] : field.get(model);
  }

  /** A `get` may make a new list each time. */
  private hasMoved(): boolean {
    const state = this.readState();
    return typeof this.field === 'string' ? state !== this.state : !isDeepEqual(state, this.state);
  }

  /** A `set` that returns a changed copy would otherwise lose every transition in silence. */
  private requireStored(next: Configuration): void {
    if (this.hasMoved()) return;
    if (isDeepEqual(configurationFrom(next.chart, this.state, this.label).leafNames, next.leafNames)) return;
    throw new Error("the field's get() still gives the old state. set() must change the model in place.");
  }

  /** By assignment, so that the setters by which an ORM tracks changes run. */
  private set(key: string, value: unknown): void {
    const { model } = this;
    const isPrototypeKey = key === '__proto__';
    const assign = (next: unknown): void => (isPrototypeKey ? setOwn(model, key, next) : void (model[key] = next));
    const [wasThere, before] = [isPrototypeKey ? Object.hasOwn(model, key) : key in model, model[key]];
    assign(value);
    this.undoSteps.push(() => (wasThere ? assign(before) : void Reflect.deleteProperty(model, key)));
  }

  private remove(key: string): void {
    const { model } = this;
    const own = Object.getOwnPropertyDescriptor(model, key);
    if (own !== undefined) {
      if (!Reflect.deleteProperty(model, key)) throw new Error(`${quote(key)} cannot be deleted.`);
      this.undoSteps.push(() => Object.defineProperty(model, key, own));
    } else if (privateAccessorsOf(model).includes(key)) {
      // An accessor of the class cannot be deleted, so it is emptied, if it has a setter.
      const before = model[key];
      if (Reflect.set(model, key, undefined)) this.undoSteps.push(() => (model[key] = before));
    }
  }

  /**
   * There is no telling what `set` does. What it did to the model's own fields, even before a throw, is undone directly.
   * It is called with the old state last of all, and only where that was not enough.
   */
  private setThrough(field: StateAccessors, state: unknown): void {
    const { model, undoSteps } = this;
    undoSteps.unshift(() => {
      if (!this.hasMoved()) return;
      const restored = { ...model };
      field.set(model, this.state);
      undoOfChangesSince(restored, model)();
    });
    const before = { ...model };
    try {
      const result: unknown = field.set(model, state);
      if (!isThenable(result)) return;
      result.then(undefined, () => undefined);
      throw new Error("the field's set() returned a promise. It must be synchronous.");
    } finally {
      undoSteps.push(undoOfChangesSince(before, model));
    }
  }
}

/** Taken as one key, a path would find no state, and so put every model in the first. */
function refusePath(model: PlainObject, field: string): void {
  const [first = '', next] = field.split('.');
  if (next === undefined || typeof model[first] !== 'object') return;
  const message = `The field ${quote(field)} is a path, and must be one property. For a nested one, use { get, set }.`;
  throw new WorkflowError('invalid_argument', message);
}

function undoOfChangesSince(before: PlainObject, model: PlainObject): () => void {
  const changed = Object.keys({ ...before, ...model }).filter((key) => !Object.is(before[key], model[key]));
  return () => {
    for (const key of changed) {
      if (Object.hasOwn(before, key)) model[key] = before[key];
      else Reflect.deleteProperty(model, key);
    }
  };
}

const known = new WeakMap<object, readonly string[]>();

/** Getters over `#private` fields throw on a copy, so the copy is given their values. Others are left to run lazily. */
function privateAccessorsOf({ constructor }: object): readonly string[] {
  if (typeof constructor !== 'function') return [];
  let keys = known.get(constructor);
  keys ??= lineageOf(constructor).flatMap(({ prototype }) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype ?? {})).flatMap(([key, descriptor]) =>
      /\bthis\.#/.test(String(Reflect.get(descriptor, 'get'))) ? [key] : [],
    ),
  );
  known.set(constructor, keys);
  return keys;
}
