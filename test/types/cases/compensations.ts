import { fail, Stage, Workflow, type Step } from 'stemflow';

interface Plan { city: string }
interface Seated extends Plan { seat: string; cabin: 'economy' | 'first' }
class BookFlight { async call(plan: Plan): Promise<Seated> { return { ...plan, seat: '1A', cabin: 'first' }; } }
const PATIENT = { retry: 5, timeout: '30s' } as const;

export class Trip extends Workflow<Plan> {
  @Stage({ retry: { attempts: 5, backoff: '1s' }, compensate: 'release' }) async a(plan: Plan) { return { ...plan, seat: '1A', cabin: 'first' }; }
  @Stage({ ...PATIENT, compensate: 'optional' }) b(plan: Plan) { return plan.city ? new BookFlight().call(plan) : fail('no city'); }
  @Stage({ compensate: 'release' }) c!: BookFlight;
  @Stage({ compensate: 'release', use: 'flight' }) d!: unknown;
  @Stage({ compensate: 'release', use: 'flight' }) e!: any;
  @Stage({ compensate: 'nothing' }) f(plan: Plan) { return plan.city; }
  @Stage({ compensate: 'kept' }) async g(_plan: Plan) {}
  @Stage({ compensate: 'release' }) h<P extends Plan>(plan: P) { return plan; }
  @Stage({ compensate: 'release' }) i(): never { throw new Error('sold out'); }
  @Stage({ compensate: 'anything' }) j(plan: Plan) { return plan; }
  @Stage({}) k() {}
  @Stage(PATIENT) l() {}

  @Stage({ compensate: 'relaese' }) m!: BookFlight; // error at compensate: Did you mean '"release"'?
  @Stage({ compensate: 'sure' }) n!: BookFlight; // error at compensate: compensation 'sure' must accept undefined as the result, for when the outcome of 'n' is unknown
  @Stage({ compensate: 'sure', use: 'flight' }) o!: unknown; // error at compensate: compensation 'sure' must accept undefined
  @Stage({ compensate: 'release' }) p(plan: Plan) { return plan.city; } // error at compensate: compensation 'release' does not accept the result of 'p'
  @Stage({ compensate: 'optional' }) q(_plan: Plan) {} // error at compensate: compensation 'optional' does not accept the result of 'q'
  @Stage({ compensate: 'kept' }) r(city: string) { return { city }; } // error at compensate: compensation 'kept' does not accept the packet that 'r' takes
  @Stage({ compensate: 'kept' }) s(plan: Plan | string) { return { city: String(plan) }; } // error at compensate: does not accept the packet that 's' takes
  @Stage({ compensate: 'stepSecond' }) t!: BookFlight; // error at compensate: compensation 'stepSecond' can take only a packet, a result and a Step, in that order
  @Stage({ compensate: 'noStep' }) u!: BookFlight; // error at compensate: compensation 'noStep' can take only a packet, a result and a Step
  @Stage({ compensate: 'hidden' }) v!: BookFlight; // error at compensate: compensation 'hidden' must be public
  @Stage({ compensat: 'release' }) w!: BookFlight; // error at compensat: Did you mean to write 'compensate'?

  async release(_plan: Plan, _seated: Seated | undefined, { key }: Step<unknown, Trip>) { return key; }
  optional(_plan: Plan, _seated?: Seated) {}
  kept(_plan: Plan, _same: Plan | undefined) {}
  anything(_plan: unknown, _result: unknown, _step: Step) {}
  nothing() {}
  sure(_plan: Plan, _seated: Seated) {}
  stepSecond(_plan: Plan, _step: Step) {}
  noStep(_plan: Plan, _seated: Seated | undefined, _key: string) {}
  protected hidden() {}
}
