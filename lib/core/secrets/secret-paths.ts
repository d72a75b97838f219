import type { Ir } from '../../compiler/ir';
import { EMPTY_LIST, EMPTY_OBJECT } from '../../values/empty';
import { mergeContext } from '../../values/merge-context';
import { setOwn, type PlainObject } from '../../values/plain-object';

/** The keys that lead to a secret. It has no indexes: a path that meets a list goes on in each item. */
export type SecretPath = readonly string[];

/** The fields that are kept out of what is logged or shown, by event. */
export class SecretFields {
  readonly all: readonly string[];
  private readonly byEvent: ReadonlyMap<string, readonly string[]>;

  constructor(ir: Ir) {
    this.all = [...new Set([...ir.events, ...ir.states].flatMap(({ secret }) => secret ?? EMPTY_LIST))];
    // A wizard's event may be meant for any step: it may be queued, or come from a page that is out of date.
    const events = ir.profile === 'stepwise' ? [] : ir.events;
    this.byEvent = new Map(events.map(({ name, secret = EMPTY_LIST }) => [name, secret]));
  }

  /** A name that is not known may be any event's, mistyped. */
  of(event: string): readonly string[] {
    return this.byEvent.get(event) ?? this.all;
  }
}

/** A dotted name also stands for one key with dots in it, as an HTML form sends it. */
export function pathsOf(names: readonly string[]): SecretPath[] {
  return names.flatMap((name) => (name.includes('.') ? [name.split('.'), [name]] : [[name]]));
}

/** A payload without its secrets. Only the objects on the way to one are copied. `isOmitted` is asked about each. */
export function omitSecrets(
  payload: unknown,
  paths: readonly SecretPath[],
  isOmitted: (secret: unknown) => boolean = () => true,
): unknown {
  // A text where fields are expected is most likely a request's body that nobody parsed.
  if (typeof payload === 'string' && paths.length > 0) return isOmitted(payload) ? undefined : payload;

  const omit = (value: unknown, path: SecretPath, isItem = false): unknown => {
    const [key, ...rest] = path;
    if (key === undefined) return isOmitted(value) ? undefined : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value) && !isItem) {
      const items = value.map((item) => omit(item, path, true));
      return items.every((item, index) => Object.is(item, value[index])) ? value : items;
    }
    // No path says where in a map or in a list of lists the secret is, so all of it goes.
    if (Symbol.iterator in value) return omit(value, []);
    const inner = (value as PlainObject)[key];
    const kept = inner === undefined ? inner : omit(inner, rest);
    if (Object.is(kept, inner)) return value;
    const copy = mergeContext(value, EMPTY_OBJECT);
    if (kept === undefined) Reflect.deleteProperty(copy, key);
    else setOwn(copy, key, kept);
    return copy;
  };
  return paths.reduce((value, path) => omit(value, path), payload);
}
