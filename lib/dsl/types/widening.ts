/**
 * The type of a first, phantom property that lets `Runtime<Order>` be used as a plain `Runtime`. The compiler takes a
 * parameter that is used in conditional types for invariant, unless it meets a `-?` mapped type first; then it compares
 * member by member.
 */
export type Widening<W> = { readonly [K in keyof W]-?: unknown };
