import type { WorkflowError } from '../../errors/workflow-error';
import { redact } from './redact';
import { omitSecrets, pathsOf } from './secret-paths';

/** The secrets that the payloads of one macrostep have carried, to know them again in patches and errors. */
export class SecretValues {
  private readonly values = new Set<unknown>();
  /** The fields that must not reach the context. */
  private readonly unmerged = new Set<string>();
  private readonly keys = new Set<string>();

  collect(payload: unknown, fields: readonly string[]): void {
    const paths = pathsOf(fields);
    for (const key of paths.flat()) this.keys.add(key);
    omitSecrets(payload, paths, (secret) => (this.values.add(secret), false));
  }

  keepOutOfContext(fields: readonly string[]): void {
    for (const field of fields) this.unmerged.add(field);
  }

  /** A hook may return its whole payload. Another value in a secret's place, such as its hash, is merged. */
  omitFrom(patch: object): object {
    const isSecret = (value: unknown): boolean => this.values.has(value);
    return omitSecrets(patch, pathsOf([...this.unmerged]), isSecret) as object;
  }

  redact(error: WorkflowError): WorkflowError {
    return redact(error, this.values, [...this.keys]);
  }
}
