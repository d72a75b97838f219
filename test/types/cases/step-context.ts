import { Event, Stage, State, Workflow, type Step } from 'stemflow';

interface Plan { city: string; seat?: string }

export class Trip extends Workflow<Plan> {
  @State({ invoke: { route: ['measure'], input: 'cityOf' } }) booking!: State;
  @Event({ action: 'plain' }) go!: Event;

  @Stage() measure(word: string, { context }: Step<unknown, Trip>) { return word.length + context.city.length; }
  @Stage() scale(n: number, { context, opts }: Step<unknown, Trip, { by: number }>): Plan { return n * opts.by > 1 ? context : { city: '' }; }
  cityOf(plan: Plan) { return plan.city; }

  typed(_: Plan, step: Step<unknown, Trip>) {
    const city: number = step.context.city; // error at city: 'string' is not assignable to type 'number'
    const seat: string = step.context.seat; // error at seat: 'string | undefined' is not assignable to type 'string'
    void step.context.ctiy; // error at ctiy: Property 'ctiy' does not exist
    step.context.city = 'Oslo'; // error at city: it is a read-only property
    takesAnyStep(step);
    return [city, seat];
  }

  plain(plan: Plan, step: Step) {
    const city: string = step.context.city; // error at city: 'unknown' is not assignable to type 'string'
    this.typed({ ...plan, city }, step); // error at step);: is not assignable to parameter of type
  }
}

export class Lengths extends Workflow<string, number> {
  @Stage() measure(_word: string, { context }: Step<unknown, Lengths>): number {
    return context.length; // error at return: 'unknown' is not assignable to type 'number'
  }
}

type Refund = { kind: 'cash' } | { kind: 'card'; card: string };

export class Refunds extends Workflow<Refund> {
  @State({ invoke: { route: ['pay'] } }) open!: State;
  @Stage() pay(_: Refund, { context }: Step<unknown, Refunds>) { return context.kind === 'card' ? { to: context.card } : {}; }
}

declare function takesAnyStep(step: Step): void;
export const withOpts = <Opts>(step: Step<unknown, Opts>): unknown => step.context.city;
export const asRecord = (step: Step<unknown, Trip>): Readonly<Record<string, unknown>> => step.context;
