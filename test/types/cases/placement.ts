import { Composer, DeadEnd, Done, Event, Flow, From, Goto, GotoPoint, Machine, PlugWith, Stage, State, Stepwise, Switch, Tbd, Workflow } from 'stemflow';

@Machine({ id: 'a', initial: 'open' })
class Door extends Workflow {
  @State() open!: State;
  @State() readonly shut?: State;
  @Event({ to: 'shut' }) close!: Event;
}

export class Members extends Workflow {
  @GotoPoint() again!: GotoPoint;
  @Stage({ use: 'token' }) supplied!: (n: number) => number;
  @Stage() protected hidden() {}
  @Stage() private secret() {}
  @Stage() arrow = (n: number) => n + 1;
  @Stage() get made() { return (n: number) => n + 1; }
  @Stage() accessor held = (n: number) => n + 1;

  @State() a!: Event; // error at State: @State belongs on a property of type State, and 'a' is not one
  @State() b() {} // error at State: @State belongs on a property of type State
  @Event() c!: State; // error at Event: @Event belongs on a property of type Event
  @Stage() d!: State; // error at Stage: @Stage belongs on a method, or on a property whose class has call()
  @Switch({}) e!: string; // error at Switch: @Switch belongs on a method
  @Composer() f!: Date; // error at Composer: @Composer belongs on a method
  @GotoPoint() g() {} // error at GotoPoint: @GotoPoint belongs on a property of type GotoPoint
  @DeadEnd() h!: Done; // error at DeadEnd: @DeadEnd belongs on a property of type DeadEnd
  @Tbd() i() {} // error at Tbd: @Tbd belongs on a property of type Tbd
  @Done() j() { return 1; } // error at Done: 'j' must return a boolean
  @Goto({ to: 'again' }) k() { return 'yes'; } // error at Goto: 'k' must return a boolean
  @Goto({ to: 'again' }) l!: Goto; // error at Goto: 'l' has no code, so @Goto needs the option 'if'
  @Goto({ to: 'again', if: 'j' }) m!: Goto; // error at if: 'j' must return a boolean
  @PlugWith({ route: [] }) n() {} // error at PlugWith: @PlugWith belongs on a property whose class has plug() and unplug()
  @From(Door) o!: From; // error at Door: @From takes a flow, and this workflow has states
  @State() static p: State; // error at State: belongs on an instance member of a class that extends Workflow
  @Stage() static r() {} // error at Stage: belongs on an instance member of a class that extends Workflow
  @Stage() q(n: number, by: number) { return n * by; } // error at Stage: 'q' can take only a Step after its first parameter
}

@Machine({ id: 'b', initial: 'open' }) // error at Machine: @Machine belongs on a class that extends Workflow
export class NoWorkflow {
  @State() open!: State; // error at State: a class that extends Workflow
}

@Stepwise({ id: 'c' }) // error at Stepwise: @Stepwise belongs on a class that extends Wizard
export class NoWizard extends Door {}

@Flow({ id: 'd', route: [] }) // error at Flow: a flow has no states or events
export class NoFlow extends Door {}
