/* eslint-disable no-unused-private-class-members */
import { Done, Stage, State, Workflow } from 'stemflow';

class IsSmall { call(n: number) { return n < 10; } }

export class Members extends Workflow {
  @State() accessor open!: State;
  @Done() plain!: Done;
  @Done({ use: IsSmall }) named!: IsSmall;
  @Done() isLarge(n: number) { return n > 10; }

  @Done() unnamed!: IsSmall; // error at Done: 'unnamed' must be a method, or @Done needs the option 'use'
  @Done({ count: 2 }) arrow = (n: number) => n > 1; // error at Done: 'arrow' must be a method
  @Stage() #hidden() {} // error at Stage: a decorator cannot reach a #private member
  @State() #closed!: State; // error at State: a decorator cannot reach a #private member
  @Stage() accessor count = 1; // error at Stage: @Stage belongs on a method
}
