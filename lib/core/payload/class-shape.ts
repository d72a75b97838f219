import type { TransformMetadata, TypeMetadata } from 'class-transformer';
import { TO_CLASS, transformerMetadata } from './libraries';

export type Class = new () => object;

/** What `@Expose` and `@Exclude` say of a class. A payload is built with no groups, so what needs one is left out. */
export interface ClassShape {
  /** False if the class has `@Exclude()`, and so takes only its exposed fields. */
  readonly takesAnyKey: boolean;
  readonly exposedFields: ReadonlySet<string>;
  /** The keys under which a sender gives the exposed fields. */
  readonly exposedKeys: readonly string[];
  readonly fieldByAlias: ReadonlyMap<string, string>;
  readonly ignoredKeys: ReadonlySet<string>;
  /** What `fieldOf` has found. */
  readonly fields: Map<string, FieldShape>;
}

interface FieldShape {
  /** Its `@Type`. */
  readonly declared: TypeMetadata | undefined;
  /** Its `@Transform`s, in the order in which they run. */
  readonly transforms: readonly TransformMetadata[];
  /** A method, or a getter with no setter. */
  readonly isReadOnly: boolean;
}

const known = new WeakMap<Class, ClassShape>();

export function shapeOf(type: Class): ClassShape {
  let shape = known.get(type);
  if (shape === undefined) known.set(type, (shape = readShape(type)));
  return shape;
}

function readShape(type: Class): ClassShape {
  const metadata = transformerMetadata();
  const optionsOf = (field: string): { name?: string; groups?: string[] } | undefined =>
    metadata.findExposeMetadata(type, field).options;
  const exposed = metadata.getExposedProperties(type, TO_CLASS);
  const fieldByAlias = new Map<string, string>();
  const ignoredKeys = new Set(metadata.getExcludedProperties(type, TO_CLASS));
  for (const { propertyName: field = '', options } of metadata.getExposedMetadatas(type)) {
    if (options.name !== undefined && !fieldByAlias.has(options.name)) fieldByAlias.set(options.name, field);
    if (optionsOf(field)?.groups?.length) ignoredKeys.add(field);
  }
  return {
    takesAnyKey: metadata.getStrategy(type) !== 'excludeAll',
    exposedFields: new Set(exposed),
    exposedKeys: exposed.map((field) => optionsOf(field)?.name || field),
    fieldByAlias,
    ignoredKeys,
    fields: new Map(),
  };
}

/** A sender chooses the keys, so only this many of one class are remembered. */
const MOST_FIELDS = 500;

export function fieldOf(type: Class, field: string): FieldShape {
  const { fields } = shapeOf(type);
  let shape = fields.get(field);
  if (shape !== undefined) return shape;
  const metadata = transformerMetadata();
  const member = Object.getOwnPropertyDescriptor(type.prototype, field);
  shape = {
    declared: metadata.findTypeMetadata(type, field),
    transforms: metadata.findTransformMetadatas(type, field, TO_CLASS).filter(({ options }) => !options.groups?.length),
    isReadOnly: member !== undefined && member.set === undefined,
  };
  if (fields.size < MOST_FIELDS && field.length < MOST_FIELDS) fields.set(field, shape);
  return shape;
}
