import { ASYNC, outcomeMacrostep, Snapshot, type Core, type Result } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import type { Invocation, InvocationOutcome } from '../../execution/invocation';
import { startActor } from '../actor/live-actor';
import { runAndCommit } from '../in-memory';
import { AS_THE_STAGE } from './compensate-all';
import { RunningInvocations } from './running-invocations';

/** Runs an execution's invocations, and those that their outcomes start, until none is left or can go on. */
export async function runInvocations(core: Core, runtime: unknown): Promise<Result> {
  let last: Result = { status: 'ok', runtime: Snapshot.of(runtime) };
  const ended: (readonly [Invocation, InvocationOutcome | WorkflowError])[] = [];
  /** Those that failed with no `onError`, or whose outcome could not be handled. They stay in the runtime. */
  const stuck = new Map<Invocation, WorkflowError>();
  let wake = (): void => undefined;
  const running = new RunningInvocations(
    core,
    AS_THE_STAGE,
    (...end) => (ended.push(end), wake()),
    (...child) => startActor(core, ...child),
  );

  running.follow(Snapshot.of(runtime));
  while (last.runtime.invocations.some((invocation) => !stuck.has(invocation))) {
    if (ended.length === 0) await new Promise<void>((resolve) => (wake = resolve));
    const [invocation, outcome] = ended.shift() as (typeof ended)[number];
    if (!last.runtime.invocations.includes(invocation)) continue;
    if (outcome instanceof WorkflowError) {
      stuck.set(invocation, outcome);
      continue;
    }
    const macrostep = outcomeMacrostep(core, Snapshot.of(last.runtime), invocation, outcome, ASYNC);
    last = await runAndCommit(macrostep);
    if (last.status === 'error') stuck.set(invocation, last.error);
    running.follow(Snapshot.of(last.runtime), macrostep);
  }
  await running.whenCompensated();

  const { runtime: latest } = last;
  const [error] = latest.invocations.map((invocation) => stuck.get(invocation));
  if (error !== undefined) return { status: 'error', runtime: latest, error };
  return last.status === 'error' ? { status: 'ok', runtime: latest } : last;
}
