import { INVOCATIONS } from '../drivers/invocation/feature';
import { runInvocations } from '../drivers/invocation/run-invocations';
import { RunningInvocations } from '../drivers/invocation/running-invocations';

INVOCATIONS.parts = { runInvocations, RunningInvocations };

export {};
