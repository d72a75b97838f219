import type { AnyNode, Expression } from 'acorn';
import { declarationOf, decoratorOf, membersByClass } from '../../dsl/reader/metadata';
import type { Keys } from '../../errors/problem';
import type { Location } from '../finding';
import { classInspector } from '../load/class-inspector';
import { findOption } from './find-option';
import { scriptAt } from './script';

const SECTIONS: Keys = ['states', 'transitions', 'members'];

/** Where a place in a class's spec was written: in the decorator of a member, in whichever file, or in the class's own. */
export function locateInClass(type: object, keys: Keys): Location | undefined {
  const [section = '', name, ...rest] = keys;
  const members = SECTIONS.includes(section) ? membersByClass(type).flat() : [];
  const member = members.findLast((each) => String(each.name) === name);
  if (member !== undefined) return locateInDecorator(member, decoratorOf(member.kind), rest);
  const declaration = declarationOf(type);
  return declaration && locateInDecorator(declaration, decoratorOf(declaration.profile), keys);
}

function locateInDecorator(record: object, decorator: string, keys: Keys): Location | undefined {
  const frames = classInspector.stacks.get(record) ?? [];
  for (const frame of frames.filter(({ file }) => !/[\\/](?:reflect-metadata|tslib)[\\/]/.test(file))) {
    const script = scriptAt(frame.file);
    const all = script?.decoratorsAt(frame);
    if (script === undefined || all?.[0] === undefined) continue;
    // Renamed, wrapped or minified, the decorator is the one that has the option.
    const named = all.filter((each) => `@${nameOf(each)}` === decorator);
    const candidates = named.length > 0 ? named : all;
    const option = candidates
      .flatMap((each) => (each.type === 'CallExpression' ? each.arguments : []))
      .map((argument) => findOption(script, argument, keys))
      .find((found) => found !== undefined);
    return option === undefined ? script.locate(candidates[0] as Expression) : script.locate(option);
  }
  // The decorator was called by hand, as plain JavaScript does.
  const caller = frames.find(({ file }) => !/[\\/]node_modules[\\/]/.test(file));
  return caller && (scriptAt(caller.file)?.sourceOf(caller) ?? caller);
}

/** `stemflow.State` in `(0, stemflow.State)({})`. */
function calleeOf(node: AnyNode): AnyNode {
  if (node.type === 'CallExpression') return calleeOf(node.callee);
  return node.type === 'SequenceExpression' ? calleeOf(node.expressions.at(-1) as Expression) : node;
}

function nameOf(decorator: AnyNode): string {
  const callee = calleeOf(decorator);
  const name = callee.type === 'MemberExpression' ? callee.property : callee;
  return name.type === 'Identifier' ? name.name : '';
}
