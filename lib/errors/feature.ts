import { WorkflowError } from './workflow-error';

/**
 * A part of the library that a page gets only if it imports `stemflow/with/<name>`. No bundler can tell whether a
 * program uses it, since a method of `Engine` or an option of a definition leads to it. On Node, all are there.
 */
export class Feature<Parts> {
  /** The file of this name in with/ sets it. */
  parts: Parts | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly subject: string,
  ) {}

  get(): Parts {
    if (this.parts !== undefined) return this.parts;
    throw new WorkflowError(
      'missing_package',
      `In a browser, ${this.subject} needs: import 'stemflow/with/${this.name}';`,
    );
  }
}
