import type { VNode } from 'preact';
import type { ErrorView } from '../../views';

export function ErrorText({ error }: { error: ErrorView }): VNode {
  const [, message = error.message, causes] = /^(.*?) \((caused by: .*)\)$/s.exec(error.message) ?? [];
  const fields = Object.entries(error.fields ?? {});
  return (
    <div class="error-text">
      <p>
        <code>{error.code}</code> {message} {causes && <span class="cause">{causes}</span>}
      </p>
      {fields.length > 0 && (
        <ul>
          {fields.map(([field, messages]) => (
            <li>
              <b>{field}</b>: {messages.join('; ')}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
