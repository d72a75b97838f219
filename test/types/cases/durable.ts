import { Event, Stage, State, Workflow } from 'stemflow';
import type { DurableExecution, Engine, Runner, Runtime, Spec } from 'stemflow';

interface Plan { city: string }
interface Report { rows: number }

class Trip extends Workflow<Plan> {
  @State() booking!: State;
  @Event() cancel!: Event;
}
class Import extends Workflow<{ file: string }, Report> {
  @Stage() read() { return { rows: 1 }; }
}
class Bare extends Workflow {}

declare const runner: Runner, engine: Engine, spec: Spec, runtime: Runtime<Trip>;
const name = { tenantId: 'acme', executionId: 'x' };

export async function flows() {
  const job = runner.execution(Import, name);
  await job.start({ input: { file: 'a.csv' }, meta: { by: 'ann' } });
  await job.start();
  await job.start({ context: { any: 1 } });
  await job.start({ input: 'a.csv' }); // error at input: 'string' is not assignable to type '{ file: string; }'
  await job.start({ input: { file: 1 } }); // error at file: 'number' is not assignable to type 'string'
  const report: Report = await job.result({ timeout: '1h', signal: AbortSignal.abort() });
  const wrong: string = await job.result(); // error at wrong: 'Report' is not assignable to type 'string'
  await runner.execution(Bare, name).start({ input: 1 });
  const plain: DurableExecution = job;
  return [report, wrong, plain];
}

export async function machines() {
  const trip = runner.execution(Trip, name);
  await trip.start({ context: { city: 'Oslo' } });
  await trip.start(); // error at start: Expected 1 arguments
  await trip.start({ context: { city: 'Oslo' }, input: 1 }); // error at input: only a flow takes an input: give a machine its context
  const plan: Plan = await trip.result();
  const wrong: Report = await trip.result(); // error at wrong: Property 'rows' is missing
  const ended: boolean = await trip.cancel('no longer wanted');
  await trip.cancel(1); // error at 1: not assignable to parameter of type 'string'
  const plain: DurableExecution = trip;
  return [plan, wrong, ended, plain];
}

export async function specs() {
  const execution = runner.execution(spec, name);
  await execution.start({ input: 1 });
  await execution.start({ context: { any: 1 } });
  const result: string = await execution.result(); // error at result: 'unknown' is not assignable to type 'string'
  return result;
}

export async function byHand() {
  const result = await engine.runInvocations(runtime);
  const plan: Plan = result.runtime.context;
  result.runtime.matches('bookign'); // error at 'bookign': not assignable to parameter of type
  await engine.runInvocations(result); // error at result: is not assignable to parameter of type
  return plan;
}
