import type { Profile } from '../../definition/spec';
import { isPlainObject } from '../../values/plain-object';
import { declareParameters, makeInjectable } from '../make-injectable';
import { classDefinitionOf } from '../reader/class-definition';
import {
  claimMembers,
  isContext,
  misplaced,
  recordDeclaration,
  requireParentheses,
  type AnyClass,
} from '../reader/metadata';

/** A class decorator runs after those of the members, so this is when the whole class can be read and checked. */
export function declareClass(profile: Profile, base: AnyClass, baseName: string, options: unknown) {
  if (typeof options === 'function') requireParentheses(profile, options.prototype);
  return (type: unknown, second?: unknown): void => {
    const context = isContext(second) ? second : undefined;
    const isOnClass = context ? context.kind === 'class' : second === undefined;
    if (typeof type !== 'function' || !isOnClass || !(type.prototype instanceof base)) {
      const place = context ?? (typeof type === 'function' ? type : (type as object).constructor);
      throw misplaced(profile, place.name, `belongs on a class that extends ${baseName}.`);
    }
    const given = isPlainObject(options) ? options : {};
    claimMembers(type, context?.metadata);
    recordDeclaration(type, { profile, options: given });
    classDefinitionOf(type as AnyClass);
    if (Array.isArray(given.inject)) declareParameters(type as AnyClass, given.inject);
    makeInjectable(type as AnyClass);
  };
}
