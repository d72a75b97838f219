/** Says that a wizard's step has set a field of the context. */
export interface Answer {
  readonly step: string;
  readonly field: string;
  /** What the field held before. Absent if the context had no such field. */
  readonly earlier?: unknown;
}
