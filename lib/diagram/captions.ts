import type { Component } from '../compiler/component';
import type { GuardIr, StateIr, TimerIr } from '../compiler/ir';

const UNITS = Object.entries({ d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 });

/** In the largest unit that needs no rounding. */
export function durationCaption(milliseconds: number): string {
  const unit = UNITS.find(([, size]) => milliseconds >= size && milliseconds % size === 0);
  return unit === undefined ? `${milliseconds}ms` : `${milliseconds / unit[1]}${unit[0]}`;
}

export function timerCaption({ delay, at, cron, timeZone }: TimerIr): string {
  if (cron !== undefined) return `cron ${cron} (${String(timeZone)})`;
  return at === undefined ? `after ${durationCaption(delay)}` : `at ${at}`;
}

/** `[a, not b]`. A fallback is tried only after an earlier transition was refused. */
export function guardCaption(guards: readonly GuardIr[], isFallback = false): string {
  const conditions = guards.map(({ name, expects }) => (expects ? name : `not ${name}`)).join(', ');
  if (isFallback) return conditions === '' ? '[else]' : `[else if ${conditions}]`;
  return conditions === '' ? '' : `[${conditions}]`;
}

/** When the route and the action of a state run. */
export function triggerCaption({ triggers, worksOnEnter }: StateIr): string {
  const occasions = [...(worksOnEnter ? ['enter'] : []), ...(triggers ?? ['each event'])];
  return `on ${occasions.join(', ') || 'no event'}`;
}

export function stateCaptions(state: StateIr): string[] {
  const hooks = [
    ['entry', [...state.beforeEntry, ...state.entry]],
    [triggerCaption(state), state.action],
    ['exit', [...state.exit, ...state.afterExit]],
    ['defer', state.defer ?? []],
  ] as const;
  return hooks.filter(([, names]) => names.length > 0).map(([when, names]) => `${when} / ${names.join(', ')}`);
}

export function componentCaptions({ count, retry, timeout, compensate, cancelWith, flush }: Component): string[] {
  return [
    count > 1 && `${count} at a time`,
    retry !== undefined && retry.attempts > 1 && `${retry.attempts} attempts`,
    timeout !== undefined && `timeout ${durationCaption(timeout)}`,
    compensate !== undefined && `compensate / ${compensate}`,
    cancelWith !== undefined && `cancel with ${cancelWith}`,
    flush !== undefined && `flush / ${flush}`,
  ].filter((caption) => caption !== false);
}

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Spells out the characters that have no glyph, or that XML forbids, so that a name is always one visible line. */
export function visible(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
