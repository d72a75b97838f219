import { WorkflowError } from '../../errors/workflow-error';
import { quote } from '../../values/describe-value';
import type { Station } from '../route-node';
import type { Run } from '../run';
import type { Token } from '../token';
import { ResolverStation } from './resolver';

/** How many of the last jumps before the limit are looked at, to name the cycle. */
const WATCHED_JUMPS = 32;

/** Jumps to a label when its resolver says true. */
export class GotoStation extends ResolverStation {
  /** Set once the whole route is linked, since a label can lie ahead or behind. */
  target: Station | undefined = undefined;

  override get successors(): readonly (Station | undefined)[] {
    return [this.next, this.target];
  }

  settle(token: Token, result: unknown, run: Run): void {
    token.at = result ? this.target : this.next;
    if (result && ++token.jumps > run.host.jumpLimit - WATCHED_JUMPS) this.watch(token, run);
  }

  private watch(token: Token, run: Run): void {
    const { name, to = '' } = this.component;
    const cycle = (run.lastJumps ??= new Set()).add(`${quote(name)} → ${quote(to)}`);
    if (token.jumps <= run.host.jumpLimit) return;
    run.lastJumps = undefined;
    const message = `A packet jumped more than ${run.host.jumpLimit} times (jumpLimit), round ${[...cycle].join(', ')}.`;
    token.end('failed', new WorkflowError('limit_exceeded', message, { component: name, packet: token.packet }));
  }
}
