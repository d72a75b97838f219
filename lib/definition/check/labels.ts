import { quote } from '../../values/describe-value';
import type { GotoSpec, Primitive } from '../route';
import type { Place } from './place';

interface LabelUse {
  readonly label: string;
  readonly place: Place;
  readonly plug: Place | undefined;
}

/** The labels and gotos of one route, which can be matched only once all of it has been seen. */
export class Labels {
  private readonly labels = new Map<string, LabelUse>();
  private readonly gotos: LabelUse[] = [];

  note(primitive: Primitive, place: Place, plug: Place | undefined): void {
    if (primitive[0] === 'goto') {
      const { to } = primitive[2] as Partial<GotoSpec>;
      if (to !== undefined) this.gotos.push({ label: to, place, plug });
    } else if (primitive[0] === 'goto_point') {
      const label = primitive[1];
      if (this.labels.has(label)) place.report('duplicate_label', `the label ${quote(label)} is in this route twice.`);
      else this.labels.set(label, { label, place, plug });
    }
  }

  check(): void {
    for (const { label, place, plug } of this.gotos) {
      const target = this.labels.get(label);
      if (target === undefined) {
        const hint = place.suggest(label, this.labels.keys()) || ' Put a goto point of that name in the route.';
        place.report('unknown_label', `no label ${quote(label)} in this route.${hint}`);
      } else if (target.plug !== plug) {
        place.report(
          'goto_across_plug',
          `the jump to ${quote(label)} goes into or out of a plug, which is not allowed.`,
        );
      }
    }
  }
}
