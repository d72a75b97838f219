import { Composer, Event, fail, From, Machine, Stage, State, Stepwise, Switch, wait, Wizard, Workflow } from 'stemflow';
import type { Composed, InvocationError, Step } from 'stemflow';

interface Plan { city: string; nights: number[]; seat?: string; room?: string; failure?: string }
interface Seated extends Plan { seat: string }
interface Booked extends Seated { room: string }
declare class Quote extends Workflow<string, number> {}

@Machine({ id: 'trip', initial: 'a' })
export class Trip extends Workflow<Plan> {
  @State({ invoke: { route: ['flight', 'hotel'], onDone: { to: 'b', action: 'keep' }, onError: { to: 'b', action: 'explain' } } }) a!: State;
  @State({ invoke: [{ route: 'flight' }, { route: ['quote'], input: 'cityOf', onDone: [{ if: 'isCheap', to: 'a' }, { action: 'ignore' }] }] }) b!: State;
  @State({ invoke: { route: ['nights', 'add'], onDone: { unless: 'isCheap' }, onError: [{ if: 'isTimeout', to: 'a' }, { after: 'anything' }] } }) c!: State;
  @State({ invoke: { route: ['flight', 'audit', 'hotel', 'audit'], input: 'audit', onDone: { action: ['keep', 'maybe', 'ignore'] } } }) d!: State;
  @State({ invoke: { route: ['flight', 'needsRoom'], onDone: { action: 'keep' } } }) e!: State;
  @State({ invoke: { route: ['grade'], onDone: { action: 'graded' } } }) f!: State;
  @State({ invoke: { route: ['untyped'], onDone: { action: 'keep' } } }) g!: State;
  @State({ invoke: { route: [], input: 'cityOf', onDone: { action: 'named' } } }) h!: State;
  @State({ invoke: [] }) i!: State;
  @Event({ from: 'a', to: 'b' }) cancel!: Event;

  @State({ invoke: { route: ['flihgt'], onDone: { action: 'keep' } } }) r1!: State; // error at 'flihgt': Did you mean '"flight"'?
  @State({ invoke: { route: ['hotel'], onDone: { if: 'isCheap' } } }) r2!: State; // error at 'hotel': 'hotel' does not accept the workflow's context
  @State({ invoke: { route: ['flight', 'quote'] } }) r3!: State; // error at 'quote': 'quote' does not accept what 'flight' returns
  @State({ invoke: { route: 'flight', input: 'cityOf' } }) r4!: State; // error at route: 'flight' does not accept what 'cityOf' returns
  @State({ invoke: [{ route: ['flight'] }, { route: ['hotel'] }] }) r5!: State; // error at 'hotel': 'hotel' does not accept the workflow's context
  @State({ invoke: { route: ['flight', 'hold'] } }) r6!: State; // error at 'hold': 'hold' returns wait(), which an invoked route cannot do
  @State({ invoke: { onDone: { to: 'a' } } }) r7!: State; // error at invoke: Property 'route' is missing
  @State({ invoke: { route: ['flight'], onEror: { to: 'a' } } }) r8!: State; // error at onEror: Did you mean to write 'onError'?

  @State({ invoke: { route: ['quote'], input: 'cityOff' } }) i1!: State; // error at input: Did you mean '"cityOf"'?
  @State({ invoke: { route: [], input: 'hotel' } }) i2!: State; // error at input: input 'hotel' does not accept the workflow's context
  @State({ invoke: { route: [], input: 'hidden' } }) i3!: State; // error at input: input 'hidden' must be public
  @State({ invoke: { route: [], input: 'direct' } }) i4!: State; // error at input: input 'direct' can take only a Step after its first parameter
  @State({ invoke: { route: [], input: 'hold' } }) i5!: State; // error at input: input 'hold' must return a packet, not wait()
  @State({ invoke: { route: [], input: 'cancel' } }) i6!: State; // error at input: '"cancel"' is not assignable

  @State({ invoke: { route: ['flight'], onDone: { action: 'keep' } } }) d1!: State; // error at action: hook 'keep' does not accept what 'flight' returns as its payload
  @State({ invoke: { route: 'flight', onDone: [{ to: 'a' }, { if: 'isCheap' }] } }) d2!: State; // error at if: guard 'isCheap' does not accept what 'flight' returns
  @State({ invoke: { route: ['flight', 'audit'], onDone: { after: ['ignore', 'maybe'] } } }) d3!: State; // error at 'maybe': hook 'maybe' does not accept what 'flight' returns
  @State({ invoke: { route: [], onDone: { action: 'named' } } }) d4!: State; // error at action: hook 'named' does not accept the workflow's context as its payload
  @State({ invoke: { route: ['flight'], onDone: { to: 'nowhere' } } }) d5!: State; // error at to: '"nowhere"' is not assignable
  @State({ invoke: { route: ['flight'], onDone: { action: 'misspelt' } } }) d6!: State; // error at action: returns 'saet', which is not a field of the context
  @State({ invoke: { route: ['flight'], onDone: { action: 'direct' } } }) d7!: State; // error at action: hook 'direct' can take only a Step
  @State({ invoke: { route: ['flight', 'hotel'], onDone: { action: 'explain' } } }) d8!: State; // error at action: hook 'explain' does not accept what 'hotel' returns
  @State({ invoke: { route: ['flight', 'hotel'], onError: { action: 'keep' } } }) e1!: State; // error at action: hook 'keep' does not accept an InvocationError as its payload
  @State({ invoke: { route: ['flight'], onError: [{ to: 'cancel' }] } }) e2!: State; // error at to: '"cancel"' is not assignable

  @Stage() async flight(plan: Plan) { return plan.city === '' ? fail('no city') : { ...plan, seat: '1A' }; }
  @Stage() async hotel(plan: Seated): Promise<Booked> { return { ...plan, room: '12' }; }
  @Stage() audit(_plan: Plan) {}
  @Stage() hold(plan: Plan) { return plan.seat ? undefined : wait('seat'); }
  @Stage() grade() { return { grade: 'good' }; }
  @Stage() untyped(): any { return 1; }
  @Switch({ true: ['hotel'], false: ['hotel'] }) needsRoom(plan: Seated) { return plan.nights.length > 0; }
  @Composer() nights(plan: Plan): Composed<number> { return [plan.nights, undefined]; }
  @Composer({ memo: 0, flush: 'sum' }) add(night: number, sum: number): Composed<number, number> { return [[], sum + night]; }
  @From(Quote) quote!: From<Quote>;

  sum(sum: number) { return [sum]; }
  async cityOf(plan: Plan, _step: Step) { return plan.city; }
  keep(_: Plan, { payload }: Step<Booked, Trip>) { return { seat: payload.seat, room: payload.room }; }
  maybe(_: Plan, step?: Step<Booked>) { return { room: step?.payload.room }; }
  explain(_: Plan, { payload }: Step<InvocationError>) { return { failure: payload.message }; }
  graded(_: Plan, _step: Step<{ grade: 'good' | 'bad' }>) {}
  named(_: Plan, _step: Step<string>) {}
  anything(_: Plan, _step: Step) {}
  ignore() {}
  misspelt() { return { saet: '1A' }; }
  direct(_: Plan, _seated: Seated) {}
  isCheap(_: Plan, { payload }: Step<number>) { return payload < 100; }
  isTimeout(_: Plan, { payload }: Step<{ code: string }>) { return payload.code === 'timeout'; }
  protected hidden() {}
}

export class Cruise extends Trip {
  @State({ invoke: { route: ['flight', 'cabin'], onDone: { to: 'a', action: 'keep' } } }) sailing!: State;
  @State({ invoke: { route: ['cabin'] } }) early!: State; // error at 'cabin': 'cabin' does not accept the workflow's context
  @Stage() cabin(plan: Seated) { return { ...plan, room: 'deck 3' }; }
}

const SHARED = { route: ['lookUp'], onDone: { to: 'done', action: 'fill' } } as const;

@Stepwise({ id: 'signup' })
export class Signup extends Wizard<{ vat?: string; company?: string }> {
  @State({ invoke: SHARED }) checking!: State;
  @State({ invoke: { route: ['lookUp'], onDone: { action: 'count' } } }) wrong!: State; // error at action: hook 'count' does not accept what 'lookUp' returns
  @State({ type: 'final' }) done!: State;
  @Stage() lookUp(answers: { vat?: string }) { return { name: answers.vat ?? '' }; }
  fill(_: object, { payload }: Step<{ name: string }>) { return { company: payload.name }; }
  count(_: object, _step: Step<number>) {}
}

export class Bare extends Workflow {
  @State({ invoke: { route: ['measure'], onDone: { action: 'count' } } }) a!: State;
  @State({ invoke: { route: ['measure'], onDone: { action: 'named' } } }) b!: State; // error at action: hook 'named' does not accept what 'measure' returns
  @Stage() measure(word: string) { return { size: word.length }; }
  count(_: object, _step: Step<{ size: number }>) {}
  named(_: object, _step: Step<string>) {}
}

export abstract class Job<Data extends object, Report> extends Workflow<Data> {
  @State({ invoke: { route: ['work'], input: 'first', onDone: { to: 'over', action: 'keep' }, onError: { action: 'explain' } } }) working!: State;
  @State({ invoke: { route: ['work'], onDone: { action: 'keep' } } }) again!: State;
  @State({ invoke: { route: ['work'], onDone: { to: 'ovre' } } }) wrong!: State; // error at to: '"ovre"' is not assignable
  @State() over!: State;
  @Stage({ compensate: 'undo' }) work(data: Data): Promise<Report> { return this.run(data); }
  abstract run(data: Data): Promise<Report>;
  first(data: Data) { return data; }
  undo(_: Data, _report: Report | undefined) {}
  keep(_: Data, _step: Step<Report>) {}
  explain(_: Data, _step: Step<InvocationError>) {}
}
