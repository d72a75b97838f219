import type { AbortScope } from '../../async/abort-scope';
import { childEndOf, childStart, idTaken, Snapshot, type InvocationScope, type StartOptions } from '../../core';
import type { WorkflowError } from '../../errors/workflow-error';
import type { ChildEnd } from '../../execution/child';
import type { ChildNode } from '../../pipeline/primitives/child';
import type { Token } from '../../pipeline/route-node';
import { cloneData } from '../../values/clone-data';
import type { Actor } from '../actor/actor';

/** An actor as its parent holds it. */
export interface ChildActor extends Actor {
  /** Ends it with no hook. Resolves once its invocations have been compensated. */
  cancel(): Promise<void>;
}

/** What all invocations of one execution share of their children. */
export interface Family {
  /** Those that are running, oldest first. */
  readonly children: Set<ChildActor>;
  /** The workflow and id of each of them, and of those that are starting. */
  readonly names: Set<string>;
  spawn(definition: unknown, options: StartOptions): Promise<ChildActor>;
}

interface Running {
  readonly actor: ChildActor;
  readonly ended: Promise<ChildEnd>;
}

/** The children of one invocation that lives in memory. */
export class MemoryChildren {
  private readonly running = new Map<Token, Running>();

  constructor(
    private readonly scope: InvocationScope,
    private readonly family: Family,
    /** Aborts when the invocation is abandoned. */
    private readonly lifetime: AbortScope,
  ) {}

  /** Resolves once the child has started. It stays among the running ones until `forget`. */
  async start(token: Token, signals: AbortScope): Promise<Running> {
    const { scope, family, lifetime } = this;
    const { definition } = token.at as ChildNode;
    const options = await childStart(scope, token, cloneData(token.packet), signals);
    const name = JSON.stringify([scope.core.linker.compile(definition).ir.id, options.executionId]);
    if (family.names.has(name)) throw new Error(idTaken(options.executionId).error?.message);

    family.names.add(name);
    const actor = await family.spawn(definition, options).catch((thrown: unknown) => {
      family.names.delete(name);
      throw thrown;
    });
    family.children.add(actor);
    if (lifetime.isAborted) actor.stop();
    const stopFollowing = lifetime.onAbort(() => actor.stop());
    const ended = endOf(actor).finally(() => {
      family.children.delete(actor);
      family.names.delete(name);
      // One that was cancelled may still be compensating.
      if (!actor.stopped) stopFollowing();
    });
    const running = { actor, ended };
    this.running.set(token, running);
    return running;
  }

  forget(token: Token): void {
    this.running.delete(token);
  }

  /** Cancels each child or sends it its `cancelWith`, and gives their ends. */
  stopAll(): Promise<(readonly [Token, ChildEnd])[]> {
    const stops = [...this.running].map(async ([token, { actor, ended }]) => {
      const { cancelWith } = (token.at as ChildNode).component;
      if (!actor.runtime.done) await (cancelWith === undefined ? actor.cancel() : actor.send(cancelWith));
      return [token, await ended] as const;
    });
    this.running.clear();
    return Promise.all(stops);
  }
}

export async function endOf(actor: Actor): Promise<ChildEnd> {
  try {
    const { details, lastResult, context } = Snapshot.of(await actor.waitFor(({ done }) => done));
    return childEndOf(details.halt, cloneData(details.halt === undefined ? context : lastResult));
  } catch (thrown) {
    const { code, message } = thrown as WorkflowError;
    return { error: { code, message } };
  }
}
