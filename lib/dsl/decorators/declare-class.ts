import type { Profile } from '../../definition/spec';
import { DefinitionError } from '../../errors/definition-error';
import { problem } from '../../errors/problem';
import { isPlainObject } from '../../values/plain-object';
import { makeInjectable } from '../make-injectable';
import { classDefinitionOf } from '../reader/class-definition';
import {
  decoratorOf,
  recordDeclaration,
  requireLegacyDecorators,
  requireParentheses,
  type AnyClass,
} from '../reader/metadata';

/** A class decorator runs after those of the members, so this is when the whole class can be read and checked. */
export function declareClass(profile: Profile, base: AnyClass, baseName: string, options: unknown) {
  if (typeof options === 'function') requireParentheses(profile, options.prototype);
  return (type: unknown, second?: unknown): void => {
    requireLegacyDecorators(profile, second);
    if (typeof type !== 'function' || second !== undefined || !(type.prototype instanceof base)) {
      const message = `${decoratorOf(profile)} belongs on a class that extends ${baseName}.`;
      const name = typeof type === 'function' ? type.name : (type as object).constructor.name;
      throw new DefinitionError(name, [problem('bad_member', [], message)]);
    }
    recordDeclaration(type, { profile, options: isPlainObject(options) ? options : {} });
    classDefinitionOf(type as AnyClass);
    makeInjectable(type as AnyClass);
  };
}
