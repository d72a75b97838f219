import type { Snapshot } from '../../core';
import { WorkflowError } from '../../errors/workflow-error';
import type { ChildEnd } from '../../execution/child';
import type { Invocation } from '../../execution/invocation';
import type { LinkedRoute } from '../../pipeline/link-route';
import { didNothing } from '../../pipeline/memory-recorder';
import { ChildNode } from '../../pipeline/primitives/child';
import type { ComposerNode } from '../../pipeline/primitives/composer';
import { StageNode } from '../../pipeline/primitives/stage';
import type { RouteNode } from '../../pipeline/route-node';
import { quote } from '../../values/describe-value';
import type { StoredComposer, StoredToken, ValueRef } from './position';

// Finds the places of a stored invocation in its route as that is now, or throws. Workers and `stemflow check` both ask here.

/** A migration of its origin may have renamed its state, or dropped it. */
export function invocationIn(origin: Snapshot, { id, state, index }: Invocation): Invocation {
  return origin.invocations.find((each) => each.id === id) ?? { id, state, index };
}

/** Gives nothing for a token that has come out of the route. */
export function nodeOfToken(
  route: LinkedRoute,
  components: readonly string[],
  { at, child, plugs }: StoredToken,
): RouteNode | undefined {
  if (at === null) return undefined;
  const node = nodeNamed(route, components[at] as string);
  if (child !== undefined && !(node instanceof ChildNode)) throw componentGone(node.name);
  requirePlugDepth(node, plugs);
  return node;
}

export function nodeOfComposer(
  route: LinkedRoute,
  components: readonly string[],
  { at, memo, needsFlush, plugs }: StoredComposer,
): ComposerNode | undefined {
  const name = components[at] as string;
  const node = route.composers.find((each) => each.name === name);
  // A composer that has been flushed holds nothing.
  if (node === undefined && memo === undefined) return undefined;
  if (node === undefined) throw componentGone(name);
  if (needsFlush) requirePlugDepth(node, plugs);
  return node;
}

export function stageToUndo(route: LinkedRoute | undefined, component: string): StageNode {
  const node = nodeNamed(route, component);
  if (node instanceof StageNode && node.compensation !== undefined) return node;
  const message = `The stage ${quote(component)} may still need compensation, but it no longer has 'compensate'. Put that option back.`;
  throw new WorkflowError('checkpoint_mismatch', message, { component });
}

/** The call of a child that ended so needs no stage. */
export function leftNothingToUndo(end: ChildEnd | undefined): boolean {
  return Boolean(end?.isUnstarted || (end?.error && didNothing(end.error)));
}

function requirePlugDepth(node: RouteNode, plugs: readonly ValueRef[]): void {
  if (plugs.length === node.plugDepth) return;
  const message = `The component ${quote(node.name)} holds a packet, and has since been moved into or out of a plug.`;
  throw new WorkflowError('checkpoint_mismatch', message, { component: node.name });
}

function nodeNamed(route: LinkedRoute | undefined, name: string): RouteNode {
  const node = route?.nodes.find((each) => each.name === name);
  if (node === undefined) throw componentGone(name);
  return node;
}

function componentGone(name: string): WorkflowError {
  const message = `The route no longer has the component ${quote(name)}, where the invocation is now. Put it back, or use renameComponent in a migration.`;
  return new WorkflowError('checkpoint_mismatch', message, { component: name });
}
