import { andThen, type Pending } from '../../async/maybe-promise';
import type { Reaction } from '../../statechart/chart';
import type { Trigger } from '../../statechart/trigger';
import { EMPTY_LIST } from '../../values/empty';
import { checkPayload } from '../payload/check-payload';
import { checkSchema } from '../payload/check-schema';
import type { PayloadSchema } from '../payload/payload-schema';
import type { PayloadCheck } from '../payload/payload-check';
import { wizardInput } from '../payload/wizard-input';
import { omitSecrets, pathsOf } from '../secrets/secret-paths';
import { SecretValues } from '../secrets/secret-values';
import { withAnswers, withoutFields } from '../snapshot/answers';
import type { Draft } from './draft';

/** Checks the payload, and in a wizard merges it into the context. */
export function contextMerge(draft: Draft): Pending {
  const { reaction, program } = draft;
  if (reaction?.trigger.kind !== 'event') return undefined;
  if (program.profile === 'stepwise') return mergeInput(draft, reaction);
  const onBuilt = program.hasSecrets ? collectSecrets(draft, reaction.trigger.secret ?? EMPTY_LIST) : undefined;
  return reaction.trigger.payload === null ? undefined : buildPayload(draft, reaction.trigger.payload, onBuilt);
}

/** Checks the payload against its event's own class or schema, and merges nothing. A wizard's step checks it once it takes the event. */
export function checkOwnPayload(draft: Draft): Pending {
  const { payload, secret = EMPTY_LIST } = draft.configuration.chart.events.get(draft.event) as Trigger;
  const onBuilt = draft.program.hasSecrets ? collectSecrets(draft, secret) : undefined;
  return payload === null ? undefined : buildPayload(draft, payload, onBuilt);
}

function buildPayload(draft: Draft, name: string, onBuilt: PayloadCheck['onBuilt']): Pending {
  const type = draft.program.code.payload(name);
  const check = {
    type,
    payload: draft.payload,
    event: draft.event,
    sync: draft.sync,
    sizeLimit: draft.core.settings.sizeLimit,
    isPartial: false,
    onBuilt,
  };
  const built =
    typeof type === 'object' ? checkSchema(check as PayloadCheck<PayloadSchema>) : checkPayload(check as PayloadCheck);
  if (built instanceof Promise) return setPayloadLater(built, draft);
  draft.payload = built;
  return undefined;
}

function setPayloadLater(built: Promise<unknown>, draft: Draft): Pending {
  return built.then((payload) => void (draft.payload = payload));
}

function mergeInput(draft: Draft, { trigger, configuration }: Reaction): Pending {
  const { code, workflow, hasSecrets, dropsSkipped } = draft.program;
  const step = configuration.leaves[0]?.ir;
  const className = trigger.payload ?? step?.payload ?? null;
  // With no class to refuse it, the form of another step may arrive here, as after a double click.
  const secret = className === null ? workflow.secrets.all : [...(trigger.secret ?? []), ...(step?.secret ?? [])];
  const check = {
    type: className === null ? undefined : code.payload(className),
    payload: draft.payload,
    event: draft.event,
    sync: draft.sync,
    sizeLimit: draft.core.settings.sizeLimit,
    // Only `next` completes a step. Any other event that leans on the step's class may carry a part of it.
    isPartial: trigger.payload === null && trigger.name !== 'next',
    onBuilt: hasSecrets ? collectSecrets(draft, secret) : undefined,
  };
  return andThen(wizardInput(check, draft.context), ({ payload, patch }) => {
    const input = omitSecrets(patch, pathsOf(secret)) as object;
    draft.payload = payload;
    if (dropsSkipped) recordAnswers(draft, trigger.payload === null ? step?.name : undefined, Object.keys(input));
    draft.merge(input);
    if (draft.isFirstMicrostep) [draft.keptContext, draft.keptAnswers] = [draft.context, draft.details.answers];
  }) as Pending;
}

/** Notes the secrets of the payload as it was sent, and gives the function that notes them once they are converted. */
function collectSecrets(draft: Draft, unmerged: readonly string[]): PayloadCheck['onBuilt'] {
  const secrets = (draft.secrets ??= new SecretValues());
  const fields = draft.execution.workflow.secrets.of(draft.event);
  secrets.keepOutOfContext(unmerged);
  secrets.collect(draft.payload, fields);
  return fields.length === 0 ? undefined : (built) => secrets.collect(built, fields);
}

/** What belongs to no step replaces the answers in its fields for good. */
function recordAnswers(draft: Draft, step: string | undefined, fields: readonly string[]): void {
  const { answers } = draft.details;
  draft.update({
    answers: step === undefined ? withoutFields(answers, fields) : withAnswers(answers, step, fields, draft.context),
  });
}
