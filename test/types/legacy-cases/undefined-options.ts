// exactOptionalPropertyTypes refuses these, and the run with standard decorators has it on.
import { Stage, State, Workflow } from 'stemflow';

declare const isProduction: boolean;

export class Unset extends Workflow<{ value: number }> {
  @State({ entry: 'touch', exit: undefined }) a!: State;
  @State({ timer: isProduction ? { delay: '1h', to: 'a', action: 'touch' } : undefined }) b!: State;
  @Stage({ compensate: undefined }) touch() {}
}
