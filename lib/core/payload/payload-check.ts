import type { PayloadClass } from '../../dsl/reader/bindings';

export interface PayloadCheck<Type = PayloadClass> {
  readonly type: Type;
  readonly payload: unknown;
  readonly event: string;
  readonly sync: boolean;
  readonly sizeLimit: number;
  /** Check only the fields that the payload carries. */
  readonly isPartial: boolean;
  /** Is shown the converted payload before any rule is, since a rule's message may quote it. Set only for an event with secrets. */
  readonly onBuilt?: (built: unknown) => void;
}
