import type { Definition } from '../dsl/workflow';
import type { RunnerContext, Target } from '../durable/runner-context';
import { targetOf } from '../durable/target';
import { maySee } from './access';
import { notFound } from './http-error';
import { required } from './parameters';
import type { RecentSummaries } from './recent-summaries';
import type { SessionView } from './views';

/** One request that `authorize` has let in. */
export interface Visit {
  readonly runner: RunnerContext;
  readonly session: SessionView;
  readonly query: URLSearchParams;
  /** The JSON object of an action. */
  readonly body: Readonly<Record<string, unknown>>;
  readonly summaries: RecentSummaries;
  readonly signal: AbortSignal;
  /** Asks `authorize` again, for an answer that lasts. Gives nothing if it now refuses. */
  reauthorize(): Promise<SessionView | undefined>;
  /** Tells the application of a failure that the browser cannot be told of. */
  report(thrown: unknown): void;
}

/** Gives a view, which is sent as JSON, or a `Response`. */
export type Route = (visit: Visit) => Promise<object>;

/** By the name after `api/`. */
export type Routes = Readonly<Record<string, Route>>;

/** So that the runner waits for the read before it closes the store, and refuses it afterwards. */
export function admitted(route: Route): Route {
  return (visit) => visit.runner.calls.admitRead(() => route(visit));
}

export function definitionOf(visit: Visit): Definition {
  const definition = visit.runner.definitions.get(required(visit, 'workflow'));
  if (definition === undefined) throw notFound('workflow');
  return definition;
}

/** The execution that the query names. Every route that concerns one gets it here, where its tenant is checked. */
export function executionOf(visit: Visit): Target {
  const [definition, tenant, id] = [definitionOf(visit), required(visit, 'tenant'), required(visit, 'id')];
  if (!maySee(visit.session, tenant)) throw notFound('execution');
  return targetOf(visit.runner, definition, tenant, id);
}
