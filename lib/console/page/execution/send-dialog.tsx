import type { TargetedEvent, VNode } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import type { ErrorView, EventView, ExecutionView, FieldView, SendRequest, SentView } from '../../views';
import { nameOf } from '../address';
import { Confirm, type DialogProps } from '../parts/confirm';
import { post, type Failure } from '../server';
import { payloadOfFields, payloadOfJson, type Typed } from './payload-input';

type FieldErrors = readonly (readonly [path: string, messages: readonly string[]])[];

export function SendDialog({ execution, onClose }: DialogProps & { execution: ExecutionView }): VNode {
  const [event, setEvent] = useState(execution.events[0] as EventView);
  const [typed, setTyped] = useState<Typed>(new Map());
  const [json, setJson] = useState('');
  const [prefersJson, setPrefersJson] = useState(false);
  const [errors, setErrors] = useState<FieldErrors>([]);
  const idempotencyKey = useRef(newKey());
  const fields = prefersJson ? undefined : event.fields;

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
    // A field of the same name may be secret in one event and plain in the next.
    setTyped(new Map());
    setErrors([]);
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
        <Field
          key={field.name}
          field={field}
          text={typed.get(field.name) ?? ''}
          errors={errors.filter(([path]) => isOf(field, path))}
          onInput={(text) => setTyped((before) => new Map(before).set(field.name, text))}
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
      {Boolean(event.fields?.length) && (
        <button type="button" class="link" onClick={() => setPrefersJson(!prefersJson)}>
          {prefersJson ? 'Use the form' : 'Write JSON instead'}
        </button>
      )}
    </Confirm>
  );
}

function Field(props: { field: FieldView; text: string; errors: FieldErrors; onInput: (text: string) => void }): VNode {
  const { field, text, errors, onInput } = props;
  const { name, kind, isOptional, isSecret } = field;
  const id = useId();
  const control = {
    id,
    value: text,
    'aria-invalid': errors.length > 0,
    'aria-describedby': `${id}-errors`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onInput(currentTarget.value),
  };
  const notes = [
    kind === 'json' && 'text or JSON',
    kind === 'number' && 'number',
    isSecret && 'secret',
    isOptional && 'optional',
  ];
  return (
    <div class="field">
      <span>
        <label for={id}>{name}</label> <span class="faint">{notes.filter(Boolean).join(', ')}</span>
      </span>
      {kind === 'boolean' ? (
        <select {...control}>
          <option value="" />
          <option>true</option>
          <option>false</option>
        </select>
      ) : isSecret ? (
        <input {...control} type="password" autocomplete="new-password" />
      ) : kind === 'json' ? (
        <textarea {...control} rows={1} spellcheck={false} />
      ) : (
        <input {...control} autocomplete="off" />
      )}
      <ul id={`${id}-errors`} class="field-errors">
        {errors.flatMap(([path, messages]) =>
          messages.map((message) => <li>{path === name ? message : `${path}: ${message}`}</li>),
        )}
      </ul>
    </div>
  );
}

function isOf({ name }: FieldView, path: string): boolean {
  return path === name || path.startsWith(`${name}.`);
}

/** `randomUUID` is missing on a page that is not served over HTTPS. */
function newKey(): string {
  return `console-${crypto.getRandomValues(new BigUint64Array(2)).reduce((key, part) => key + part.toString(36), '')}`;
}
