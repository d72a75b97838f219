import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { FieldView } from '../../views';
import { nameOfField } from './payload-input';

export type FieldErrors = readonly (readonly [path: string, messages: readonly string[]])[];

interface FieldProps {
  readonly field: FieldView;
  readonly text: string;
  readonly errors: FieldErrors;
  readonly onInput: (text: string) => void;
}

const FORMATS = {
  date: 'date, such as 2030-12-31',
  time: 'time, such as 14:30:00',
  'date-time': 'date and time, such as 2030-12-31T14:30:00Z',
};

export function PayloadField({ field, text, errors, onInput }: FieldProps): VNode {
  const { kind, isOptional, isSecret, innerSecrets, shape } = field;
  const [id, name] = [useId(), nameOfField(field)];
  const choices = kind === 'boolean' ? ['true', 'false'] : field.choices;
  const control = {
    id,
    value: text,
    'aria-invalid': errors.length > 0,
    'aria-describedby': `${id}-notes ${id}-help`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onInput(currentTarget.value),
  };
  const notes = [!choices && contentText(field), isSecret && 'secret', isOptional && 'optional'];
  return (
    <div class="field">
      <span>
        <label for={id}>{name}</label>{' '}
        <span id={`${id}-notes`} class="faint">
          {notes.filter(Boolean).join(', ')}
        </span>
      </span>
      {choices ? (
        <select {...control}>
          <option value="" />
          {choices.map((choice) => (
            <option value={choice}>{choice}</option>
          ))}
        </select>
      ) : isSecret ? (
        <input {...control} type="password" autocomplete="new-password" />
      ) : kind === 'json' && !field.format ? (
        <textarea {...control} rows={1} spellcheck={false} />
      ) : (
        <input {...control} autocomplete="off" />
      )}
      <ul id={`${id}-help`} class="field-help">
        {shape && (
          <li>
            <code>{shape}</code>
          </li>
        )}
        {innerSecrets && <li>All of this is logged, except {innerSecrets.join(' and ')}.</li>}
        {errors.flatMap(([path, messages]) =>
          messages.map((message) => <li class="error">{path === name ? message : `${path}: ${message}`}</li>),
        )}
      </ul>
    </div>
  );
}

function contentText({ kind, format, shape, innerSecrets }: FieldView): string | undefined {
  if (format) return FORMATS[format];
  if (kind === 'json') return shape || innerSecrets ? 'JSON' : 'text or JSON';
  return kind === 'number' ? 'number' : undefined;
}
