import type { DependencyContainer } from 'tsyringe';
import type { Component } from '../../compiler/component';
import { warn } from '../../errors/warn';
import { quote } from '../../values/describe-value';
import type { CompiledWorkflow } from './compiled-workflow';

/** A registry links one spec for each of its instances, and one warning is enough. */
const warned = new WeakSet<Component>();

/** In a data spec a stage's name is a token and a done's is not, which is easy to miss. */
export function warnOfUnroutedDones({ ir, label }: CompiledWorkflow, container: DependencyContainer): void {
  const visit = (component: Component): void => {
    const { type, name, resolver, branches = {}, body = [] } = component;
    for (const inner of [body, ...Object.values(branches)]) inner.forEach(visit);
    if (type !== 'done' || resolver !== undefined || warned.has(component) || !container.isRegistered(name, true))
      return;
    warned.add(component);
    warn(
      `In ${quote(label)}, every packet leaves at the done ${quote(name)}: it has no entry in 'routing', so the token ` +
        `${quote(name)} is never called. Add routing: { ${quote(name)}: ${quote(name)} }, or give the done another name.`,
    );
  };
  const invoked = ir.states.flatMap(({ invoke = [] }) => invoke.map(({ route }) => route));
  for (const route of [ir.route, ir.step, ...invoked]) route.forEach(visit);
}
