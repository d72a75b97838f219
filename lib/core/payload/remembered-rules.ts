import type { MetadataStorage } from 'class-validator';
import { classValidator } from './libraries';

type RuleList = ReturnType<MetadataStorage['getTargetValidationMetadatas']>;
type Grouped = ReturnType<MetadataStorage['groupByPropertyName']>;

let remembering: MetadataStorage | undefined;

/**
 * A view of class-validator's storage, for our options only. The storage itself goes through all classes of the application
 * to find the rules of one, for each object that it checks. This does so again only when that class has gained a rule.
 */
export function rememberedRules(): MetadataStorage {
  return (remembering ??= viewOf(classValidator().getMetadataStorage()));
}

function viewOf(storage: MetadataStorage): MetadataStorage {
  const { validationMetadatas: byClass } = storage as unknown as { validationMetadatas: unknown };
  // A release that keeps its rules in another way is only slower.
  if (!(byClass instanceof Map)) return storage;
  const known = new WeakMap<object, { readonly count: number; readonly rules: RuleList }>();
  const grouped = new WeakMap<RuleList, Grouped>();

  const view = Object.create(storage) as MetadataStorage;
  view.getTargetValidationMetadatas = (type, ...options) => {
    if (typeof type !== 'function') return storage.getTargetValidationMetadatas(type, ...options);
    let count = 0;
    for (let each: unknown = type; typeof each === 'function'; each = Object.getPrototypeOf(each))
      count += (byClass.get(each) as RuleList | undefined)?.length ?? 0;
    const found = known.get(type);
    if (found?.count === count) return found.rules;
    const rules = storage.getTargetValidationMetadatas(type, ...options);
    known.set(type, { count, rules });
    grouped.set(rules, storage.groupByPropertyName(rules));
    return rules;
  };
  view.groupByPropertyName = (rules) => grouped.get(rules) ?? storage.groupByPropertyName(rules);
  return view;
}
