import type { TargetedEvent, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { ErrorView, EventView, ExecutionView, FieldView, SendRequest, SentView } from '../../views';
import { nameOf } from '../address';
import { Confirm, type DialogProps } from '../parts/confirm';
import { post, useView, type Failure } from '../server';
import { PayloadField, type FieldErrors } from './payload-field';
import { jsonOfFields, nameOfField, payloadOfFields, payloadOfJson, type Typed } from './payload-input';

export function SendDialog({ execution, onClose }: DialogProps & { execution: ExecutionView }): VNode {
  const [event, setEvent] = useState(execution.events[0] as EventView);
  const [typed, setTyped] = useState<Typed>(new Map());
  const [json, setJson] = useState('');
  const [prefersJson, setPrefersJson] = useState(false);
  const [errors, setErrors] = useState<FieldErrors>([]);
  const idempotencyKey = useRef(newKey());
  const fields = prefersJson ? undefined : event.isBare ? [] : event.fields;
  const hasFinished = useView<ExecutionView>('execution', nameOf(execution), { every: 2000 }).view?.done;

  async function send(): Promise<string> {
    setErrors([]);
    try {
      const payload = fields === undefined ? payloadOfJson(json) : payloadOfFields(fields, typed);
      const request: SendRequest = {
        event: event.name,
        payload,
        idempotencyKey: idempotencyKey.current,
        serial: execution.serial,
      };
      const { status } = await post<SentView>('send', nameOf(execution), request);
      return status === 'ok' ? `Sent ${event.name}.` : `Sent ${event.name}. The execution waits.`;
    } catch (thrown) {
      const { status, view } = thrown as Failure;
      // Otherwise the event may have been stored, and the same key makes a second click harmless.
      if (status === 422) idempotencyKey.current = newKey();
      setErrors(Object.entries(view.fields ?? {}));
      throw thrown;
    }
  }

  function choose({ currentTarget }: TargetedEvent<HTMLSelectElement>): void {
    setEvent(execution.events[currentTarget.selectedIndex] as EventView);
    // What is secret in one event may be plain in the next.
    setTyped(new Map());
    setJson('');
    setPrefersJson(false);
    setErrors([]);
  }

  function switchInput(): void {
    const text = fields && jsonOfFields(fields, typed);
    if (text) setJson(text);
    setPrefersJson(!prefersJson);
  }

  function withoutShownFields(error: ErrorView): ErrorView {
    const all = Object.entries(error.fields ?? {});
    const rest = all.filter(([path]) => !fields?.some((field) => isOf(field, path)));
    const message = all.length > 0 ? 'The event was not taken. Correct its payload.' : error.message;
    return { code: error.code, message, fields: Object.fromEntries(rest) };
  }

  return (
    <Confirm
      title={`Send an event to ${execution.id}`}
      verb="Send"
      act={send}
      restOf={withoutShownFields}
      obstacle={hasFinished ? 'This execution has finished meanwhile, and takes no more events.' : undefined}
      onClose={onClose}
    >
      <label class="field">
        <span>Event</span>
        <select aria-label="Event" onChange={choose}>
          {execution.events.map(({ name }) => (
            <option>{name}</option>
          ))}
        </select>
      </label>
      {fields?.map((field) => (
        <PayloadField
          key={nameOfField(field)}
          field={field}
          text={typed.get(nameOfField(field)) ?? ''}
          errors={errors.filter(([path]) => isOf(field, path))}
          onInput={(text) => setTyped((before) => new Map(before).set(nameOfField(field), text))}
        />
      ))}
      {fields === undefined && (
        <label class="field">
          <span>
            Payload <span class="faint">JSON, or empty for none</span>
          </span>
          <textarea
            rows={6}
            spellcheck={false}
            value={json}
            onInput={({ currentTarget }) => setJson(currentTarget.value)}
          />
        </label>
      )}
      {(event.isBare || Boolean(event.fields?.length)) && (
        <button type="button" class="link" onClick={switchInput}>
          {event.isBare
            ? prefersJson
              ? 'Send no payload'
              : 'Add a payload'
            : prefersJson
              ? 'Use the form'
              : 'Write JSON instead'}
        </button>
      )}
    </Confirm>
  );
}

function isOf(field: FieldView, path: string): boolean {
  return `${path}.`.startsWith(`${nameOfField(field)}.`);
}

/** `randomUUID` is missing on a page that is not served over HTTPS. */
function newKey(): string {
  return `console-${crypto.getRandomValues(new BigUint64Array(2)).reduce((key, part) => key + part.toString(36), '')}`;
}
