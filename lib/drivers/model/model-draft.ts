import { lineageOf } from '../../dsl/reader/metadata';
import { WorkflowError } from '../../errors/workflow-error';
import { EMPTY_OBJECT } from '../../values/empty';
import { mergeContext } from '../../values/merge-context';
import { setOwn, type PlainObject } from '../../values/plain-object';
import { messageOf } from '../../values/thrown';

/** A user's object during one event: handlers get a copy, and what they changed is written back, or taken back again. */
export class ModelDraft {
  /** A shallow copy of the model, of the same class. */
  readonly context: PlainObject;
  readonly state: unknown;
  private readonly undoSteps: (() => void)[] = [];

  constructor(
    private readonly model: PlainObject,
    private readonly field: string,
  ) {
    this.context = mergeContext(model, EMPTY_OBJECT) as PlainObject;
    for (const key of privateAccessorsOf(model)) setOwn(this.context, key, model[key]);
    this.state = model[field];
  }

  writeBack(context: PlainObject, state: unknown): void {
    const { model, field } = this;
    if (model[field] !== this.state) {
      throw new WorkflowError(
        'conflict',
        `The model's '${field}' changed while the event ran: another event got there first.`,
      );
    }
    const isChanged = (key: string): boolean =>
      !Object.hasOwn(this.context, key) || !Object.is(context[key], this.context[key]);
    try {
      for (const key of Object.keys(context)) if (key !== field && isChanged(key)) this.set(key, context[key]);
      this.set(field, state);
    } catch (cause) {
      throw new WorkflowError('action_failed', `The model could not be changed: ${messageOf(cause)}`, { cause });
    }
  }

  takeBack(): void {
    for (const undo of this.undoSteps.splice(0).reverse()) undo();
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
