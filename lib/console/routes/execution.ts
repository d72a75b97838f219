import type { Target } from '../../durable/runner-context';
import { cancelExecution, sendEvent, unparkExecution } from '../execution/actions';
import { childrenView } from '../execution/children-view';
import { executionView } from '../execution/execution-view';
import { liveStream } from '../execution/live-stream';
import { logView } from '../execution/log-view';
import { openExecution } from '../execution/open-execution';
import { valueView } from '../execution/value-view';
import { admitted, executionOf, type Route, type Routes, type Visit } from '../route';

function reading(read: (visit: Visit, target: Target) => Promise<object>): Route {
  return admitted((visit) => read(visit, executionOf(visit)));
}

export const EXECUTION_READS: Routes = {
  execution: reading(async ({ runner }, target) => executionView(runner, await openExecution(runner, target))),
  live: reading(liveStream),
  log: reading(logView),
  value: reading(valueView),
  children: reading(childrenView),
};

export const EXECUTION_ACTIONS: Routes = {
  send: (visit) => sendEvent(visit, executionOf(visit)),
  retry: (visit) => unparkExecution(visit, executionOf(visit), 'retry'),
  discard: (visit) => unparkExecution(visit, executionOf(visit), 'discard'),
  cancel: (visit) => cancelExecution(visit, executionOf(visit)),
};
