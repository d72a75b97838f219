declare const mistake: unique symbol;

/** Nothing is assignable to this. It stands where a definition is wrong, so that the compiler prints the sentence. */
export interface Mistake<Sentence extends string> {
  readonly [mistake]: Sentence;
}

/** A mistake that also shows the two types that disagree. */
export interface Mismatch<Sentence extends string, Given, Wanted> {
  readonly [mistake]: [Sentence, Given, Wanted];
}

/** A member's name, for a sentence. */
export type Quoted<Name> = `'${Name & (string | number)}'`;

/** A fault is a mistake, or `never` for none. This gives the fault if there is one, else `Otherwise`. */
export type Or<Fault, Otherwise> = [Fault] extends [never] ? Otherwise : Fault;

/**
 * `Fault`, unless it depends on a type parameter of the user's class: the compiler leaves such a conditional type open,
 * and would refuse every value for it. An open conditional is compared by its branches, of which an `any` is ignored,
 * so the probe fits `never` only while it is open. The test on `W` keeps this from being decided here in the library.
 */
export type Certain<W, Fault> = { probe: Probe<Fault> } extends (W extends unknown ? { probe: never } : never)
  ? never
  : Fault;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type is dropped from an open conditional
type Probe<Fault> = Fault extends unknown ? any : never;

/** `T` while it is a type parameter of the user's, and `never` once it is known. It works as `Certain` does. */
export type WhileOpen<T> = [Probe<T>] extends [never] ? NoInfer<T> : never;

/**
 * `Fault` where `Found` is `never`. The usual `[Found] extends [never]` would defeat `Certain`: the compiler tries an
 * open type with a wildcard for each type parameter, and that test takes the wildcard for `never`.
 */
export type IfNone<Found, Fault> = true extends (Found extends unknown ? true : never) ? never : Fault;

/** `Expected`, or the mistake in its place. */
export type Unless<W, Fault, Expected> = Or<Certain<W, Fault>, Expected>;

/** A parameter that infers `Given` from the argument, and then checks the argument against `Expected` alone. */
export type Checked<Given, Expected> = [Given] extends [never] ? Given : OnceKnown<Given, Expected>;

/** Hides `Expected` during inference, when the compiler would otherwise work through every branch of it for each call. */
type OnceKnown<Given, Expected> = [Given, Expected] extends [unknown, infer Known] ? Known : never;

/** What was given for one option. */
export type Option<Given, Key> = Given extends unknown ? (Key extends keyof Given ? Given[Key] : undefined) : never;
