import { randomUUID } from '../../platform/host';
import { andThen, inOrder, type Pending } from '../../async/maybe-promise';
import type { Invocation } from '../../execution/invocation';
import type { MicrostepPlan } from '../../statechart/chart';
import { callForValue } from './call-handler';
import type { Draft } from './draft';

/** Ends the invocations of the states that a plan leaves, and records those of the states that it enters. */
export function resetInvocations({ exited, entered }: Pick<MicrostepPlan, 'exited' | 'entered'>, draft: Draft): void {
  const started = entered.flatMap(({ name, ir }) => ir.invoke?.map((_, index) => newInvocation(name, index)) ?? []);
  const kept = draft.details.invocations.filter(({ state }) => !exited.some(({ name }) => name === state));
  if (started.length > 0 || kept.length < draft.details.invocations.length)
    setInvocations([...kept, ...started], draft);
}

export function newInvocation(state: string | null, index: number): Invocation {
  return Object.freeze({ id: randomUUID(), state, index });
}

export function setInvocations(invocations: readonly Invocation[], draft: Draft): void {
  const inputs = Object.entries(draft.details.inputs).filter(([id]) => invocations.some((each) => each.id === id));
  draft.update({ invocations: Object.freeze(invocations), inputs: Object.fromEntries(inputs) });
}

/** Gives each new invocation its first packet, now that the context is as the event leaves it. */
export function prepareInvocations(draft: Draft): Pending {
  const { invocations, inputs } = draft.details;
  return inOrder(
    invocations.filter(({ id }) => !Object.hasOwn(inputs, id)),
    prepare,
    draft,
  );
}

function prepare({ id, state, index }: Invocation, draft: Draft): Pending {
  const { chart } = draft.configuration;
  const name = chart.state(state as string).ir.invoke?.[index]?.input ?? null;
  const made =
    name === null ? undefined : callForValue({ name, slot: chart.slotOf(name), from: state, to: null }, 'input', draft);
  return andThen(made, (given) => {
    const { context, secrets } = draft;
    // The packet is stored as the context is, and `input` may return its event's whole payload.
    const packet =
      secrets !== undefined && typeof given === 'object' && given !== null ? secrets.omitFrom(given) : given;
    draft.update({
      inputs: { ...draft.details.inputs, [id]: { context, packet: packet === undefined ? context : packet } },
    });
  }) as Pending;
}
