import type { Profile } from '../../definition/spec';
import type { Migration } from '../../execution/saved-execution';
import { describeValue, quote } from '../../values/describe-value';
import { isPlainObject, type PlainObject } from '../../values/plain-object';
import { suggest } from '../../values/suggest';
import { parameterCountOf } from '../make-injectable';
import type { ClassReader } from './class-reader';
import { declarationOf, decoratorOf } from './metadata';

const COMMON_OPTIONS = ['id', 'version', 'migrations', 'persona', 'enabled', 'breakpoints', 'subscriptions', 'inject'];
const CLASS_OPTIONS: Readonly<Record<Profile, readonly string[]>> = {
  fsm: [...COMMON_OPTIONS, 'initial', 'field'],
  stepwise: [...COMMON_OPTIONS, 'initial', 'steps', 'dropSkipped'],
  flow: [...COMMON_OPTIONS, 'route'],
};

/** The options of the class's decorator, less those that it reports as unknown. */
export function knownOptions(reader: ClassReader, profile: Profile, options: PlainObject): PlainObject {
  const known = CLASS_OPTIONS[profile];
  for (const key of Object.keys(options).filter((each) => !known.includes(each))) {
    reader.report(
      'unknown_option',
      [key],
      `${decoratorOf(profile)} has no option ${quote(key)}.${suggest(key, known)}`,
    );
  }
  return Object.fromEntries(Object.entries(options).filter(([key]) => known.includes(key)));
}

/** Migrations are not data, so they go to the bindings, and the spec gets their names. */
export function readMigrations(reader: ClassReader, migrations: unknown): unknown {
  if (!isPlainObject(migrations)) return migrations;
  const names = Object.entries(migrations).map(([version, migrate]) => {
    const name = `migrations.${version}`;
    if (typeof migrate === 'function') reader.bindings.migrations.set(name, migrate as Migration);
    else reader.report('bad_option', ['migrations', version], `expected a function, got ${describeValue(migrate)}.`);
    return [version, name] as const;
  });
  return Object.fromEntries(names);
}

/** A subclass with no class decorator shares its base's list, and may have a constructor that the list is not for. */
export function checkInject(reader: ClassReader, inject: unknown): void {
  const { type } = reader;
  if (inject === undefined || declarationOf(type) === declarationOf(Object.getPrototypeOf(type) as object)) return;
  const report = (message: string, ...index: number[]): void =>
    reader.report('bad_option', ['inject', ...index], message);
  if (!Array.isArray(inject)) return report(`expected a list, got ${describeValue(inject)}.`);
  for (const [index, token] of (inject as unknown[]).entries()) {
    const isDelayed = (token as { createProxy?: unknown } | null | undefined)?.createProxy;
    const isToken = typeof token === 'function' ? 'prototype' in token : ['string', 'symbol'].includes(typeof token);
    if (isToken || isDelayed) continue;
    const hint = "With an import cycle, write tsyringe's delay(() => TheClass).";
    report(`expected a class, a string or a symbol, got ${describeValue(token)}. ${hint}`, index);
  }
  if (inject.length < parameterCountOf(type))
    report(`constructor parameter ${inject.length + 1} has no token. Add one, or give the parameter a default value.`);
}
