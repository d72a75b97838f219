import type { Client, PoolClient } from 'pg';
import { Event, Stage, State, Workflow, type Runner, type Spec, type Step } from 'stemflow';

class Order extends Workflow<{ total: number }> {
  @State() open!: State;
  @Event() pay!: Event<{ cents: number }>;
  @Event() close!: Event;
}
class Import extends Workflow<{ file: string }, number> {
  @Stage() read() { return 1; }
}
declare const runner: Runner, spec: Spec, name: string, pooled: PoolClient, client: Client;

export function handler(step: Step) {
  step.enqueue(Order, 'o-1', 'pay', { cents: 1 });
  step.enqueue(Order, 'o-1', 'close');
  step.enqueue(Order, 'o-1', name, 1);
  step.enqueue(spec, 'o-1', 'any', 1);
  step.enqueue(Order, 'o-1', 'clsoe'); // error at 'clsoe': is not assignable to parameter of type
  step.enqueue(Order, 'o-1', 'pay'); // error at enqueue: Expected 4 arguments
  step.enqueue(Order, 'o-1', 'pay', { cents: '1' }); // error at cents: 'string' is not assignable to type 'number'

  const id: string = step.start(Order, { executionId: 'o-2', context: { total: 1 }, meta: { by: 'ann' } });
  step.start(Import, { input: { file: 'a.csv' } });
  step.start(spec);
  step.start(Order); // error at start: Expected 2 arguments
  step.start(Order, { context: { total: '1' } }); // error at total: 'string' is not assignable to type 'number'
  step.start(Order, { context: { total: 1 }, tenantId: 'other' }); // error at tenantId: 'tenantId' does not exist
  step.start(Import, { input: 'a.csv' }); // error at input: 'string' is not assignable to type '{ file: string; }'

  const parent: { workflow: string; executionId: string } | undefined = step.parent;
  return [id, parent, step.parent.executionId]; // error at step.parent: is possibly 'undefined'
}

export async function caller() {
  const order = runner.execution(Order);
  const start = { context: { total: 1 } };
  const repeated: true | undefined = (await order.start({ ...start, ifAbsent: true })).repeated;
  await order.start({ ifAbsent: true }); // error at {: Property 'context' is missing
  await order.send('pay', { cents: 1 }, { start });
  await order.send('close', undefined, { start: { context: { total: '1' } } }); // error at total: 'string' is not assignable to type 'number'
  await order.enqueue('close', undefined, { start: {} }); // error at start: Property 'context' is missing
  await order.enqueue('pay', { cents: 1 }, { start, transaction: pooled });
  await order.enqueue('close', undefined, { transaction: client });
  await order.enqueue('close', undefined, { transaction: true }); // error at transaction: is not assignable to type
  await order.send('close', undefined, { transaction: pooled }); // error at transaction: 'transaction' does not exist
  return repeated;
}
