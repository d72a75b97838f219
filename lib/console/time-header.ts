/** Carries the runner's time with each view, so that the page does not go by a browser's clock, which may be wrong. */
export const TIME_HEADER = 'stemflow-time';
