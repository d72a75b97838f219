/**
 * The last parameters of an overload. `Sign` is inferred from a method that only the first argument of the other
 * overload has. This one then has too many parameters to be tried, so the compiler points at the mistake itself, and
 * does not say "no overload matches this call".
 */
export type UnlessOtherForm<Sign, Rest extends unknown[]> = unknown extends Sign ? Rest : [never, never, never, never];

/**
 * `Exact`, or `Wide` where `W` is `any`. The compiler puts `any` for an overload's type parameters when it compares it
 * with a function type, as `Parameters`, spies and overrides do. Not every runtime fits a `Runtime<any>`, and an
 * override that takes only a runtime must fit each overload.
 */
export type OrWide<W, Exact, Wide> = Exact | (unknown extends W ? Wide : never);
