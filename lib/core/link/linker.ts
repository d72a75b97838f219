import type { DependencyContainer } from 'tsyringe';
import { soundSpec } from '../../definition/check/sound-spec';
import { DEFAULT_LIMITS, type Limits } from '../../definition/limits';
import { quote } from '../../values/describe-value';
import { CompiledWorkflow } from './compiled-workflow';
import { Program } from './program';
import { LinkFault, WorkflowCode } from './workflow-code';

/** Links each workflow to one container's services, once. */
export class Linker {
  private readonly programs = new WeakMap<CompiledWorkflow, Program>();
  private recent: Program | undefined = undefined;
  /** The workflows being linked, each included by the one before. */
  private readonly including: CompiledWorkflow[] = [];

  constructor(
    private readonly container: DependencyContainer,
    private readonly limits: Limits,
  ) {}

  compile(definition: unknown): CompiledWorkflow {
    return CompiledWorkflow.of(definition, this.limits);
  }

  programFor(workflow: CompiledWorkflow): Program {
    const { recent } = this;
    return recent?.workflow === workflow ? recent : (this.recent = this.programs.get(workflow) ?? this.link(workflow));
  }

  private link(workflow: CompiledWorkflow): Program {
    const { nestingLimit, sizeLimit } = this.limits;
    if (nestingLimit !== DEFAULT_LIMITS.nestingLimit || sizeLimit !== DEFAULT_LIMITS.sizeLimit) {
      soundSpec(workflow.spec, this.limits, workflow.label);
    }
    this.including.push(workflow);
    try {
      const program = new Program(
        new WorkflowCode(
          workflow,
          this.container,
          (flow) => this.include(flow),
          (child) => this.compile(child),
        ),
      );
      this.programs.set(workflow, program);
      return program;
    } finally {
      this.including.pop();
    }
  }

  private include(definition: unknown): WorkflowCode {
    const flow = this.compile(definition);
    const { nestingLimit } = this.limits;
    if (flow.ir.profile !== 'flow') throw new LinkFault('bad_primitive', `${flow.label} is not a flow.`);
    if (this.including.includes(flow)) {
      const cycle = [...this.including, flow].map(({ ir }) => quote(ir.id)).join(' → ');
      throw new LinkFault('route_cycle', `flows include each other: ${cycle}.`);
    }
    if (this.including.length > nestingLimit) {
      throw new LinkFault(
        'limit_exceeded',
        `flows include each other deeper than ${nestingLimit} levels (nestingLimit).`,
      );
    }
    return this.programFor(flow).code;
  }
}
