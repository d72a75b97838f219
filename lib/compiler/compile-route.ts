import { primitivesOf, type ComponentSpec, type Primitive, type Route, type StageSpec } from '../definition/route';
import type { Spec } from '../definition/spec';
import { millisecondsOf } from '../values/duration';
import { getOwn, withoutUndefined } from '../values/plain-object';
import type { Component } from './component';

export function compileRoute(route: Route | undefined, state: string | null, routing: Spec['routing']): Component[] {
  const compileBody = (body: Route | undefined): Component[] => primitivesOf(body).map(compilePrimitive);

  function compilePrimitive(primitive: Primitive): Component {
    const [type, name] = primitive;
    const describe = (options: ComponentSpec = {}, own: Partial<Component> = {}): Component =>
      withoutUndefined({ type, name, state, count: options.count ?? 1, opts: options.opts ?? {}, ...own });

    switch (primitive[0]) {
      case 'stage':
        return describe(primitive[2], {
          retry: compileRetry(primitive[2]?.retry),
          timeout: millisecondsOf(primitive[2]?.timeout),
          compensate: primitive[2]?.compensate,
        });
      case 'switch': {
        const branches = Object.entries(primitive[2]).map(([key, body]) => [key, compileBody(body)] as const);
        return describe(primitive[3], { resolver: getOwn(routing, name), branches: Object.fromEntries(branches) });
      }
      case 'composer':
        return describe(primitive[2], { memo: primitive[2].memo, flush: primitive[2].flush });
      case 'goto': {
        const condition = primitive[2].if ?? name;
        return describe(primitive[2], { resolver: getOwn(routing, condition) ?? condition, to: primitive[2].to });
      }
      case 'done':
        return describe(primitive[2], { resolver: getOwn(routing, name) });
      case 'child': {
        const { id, compensate, cancelWith } = primitive[2] ?? {};
        return describe(primitive[2], { id, compensate, cancelWith });
      }
      case 'from':
        return describe(primitive[2]);
      case 'plug_with':
        return describe(primitive[3], { body: compileBody(primitive[2]) });
      case 'goto_point':
      case 'dead_end':
      case 'tbd':
        return describe();
    }
  }

  return compileBody(route);
}

function compileRetry(retry: StageSpec['retry']): Component['retry'] {
  if (retry === undefined) return undefined;
  if (typeof retry === 'number') return { attempts: retry, backoff: 0 };
  const { attempts, backoff, maxBackoff } = retry;
  return withoutUndefined({ attempts, backoff: millisecondsOf(backoff) ?? 0, maxBackoff: millisecondsOf(maxBackoff) });
}
