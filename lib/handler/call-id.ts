/** Tells the calls of one handler within an event apart, and is the same on each try of the event. */
export type CallId = number | string;

/** The first calls of all handlers share the event's own key. */
export const FIRST_CALL = 0;
