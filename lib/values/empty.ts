// Shared, so that "still empty" is one comparison and costs no allocation.
export const EMPTY_OBJECT: Readonly<Record<string, never>> = Object.freeze({});
export const EMPTY_LIST: readonly never[] = Object.freeze([]);
