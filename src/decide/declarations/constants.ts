/** Finds the named constants that may be given a type in their definition. */
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import type { BodyFrame } from '../../c/lex/provenance.js';
import type { Survey } from '../../read/model.js';
import { isMigrated, strongOf } from '../strong.js';

/** The expansions of macros without parameters that give exactly this expression, from the innermost. */
export function namesOf(node: Expression, { excerpt }: Site): BodyFrame[] {
  const frames = [];
  let frame = excerpt.frames[node.first - excerpt.offset]!;
  for (; frame.kind !== 'file' && frame.first === node.first && frame.last <= node.last; frame = frame.parent)
    if (frame.kind === 'body' && frame.last === node.last && !frame.macro.parameters) frames.push(frame);
  return frames;
}

function isConstant(node: Expression): boolean {
  const inner = withoutGroups(node);
  return (
    inner.value !== undefined ||
    (inner.kind === 'cast' && strongOf(inner.type) !== undefined && isConstant(inner.operand))
  );
}

/** Each macro that the sites expand to a constant, with the type that its own cast gives it, if any. */
export function constantsOf({ sites }: Survey): Map<string, string | undefined> {
  const constants = new Map<string, string | undefined>();
  const others = new Set<string>();
  for (const site of sites) {
    forEachExpression(site, (node) => {
      const frames = namesOf(node, site);
      if (frames.length === 0) return;
      const inner = withoutGroups(node);
      const strong = inner.kind === 'cast' ? strongOf(inner.type) : undefined;
      const suits = isConstant(node) && !(strong && isMigrated(strong));
      for (const [i, { macro }] of frames.entries()) {
        if (suits) constants.set(macro.name, constants.get(macro.name) ?? (i === 0 ? strong?.name : undefined));
        else others.add(macro.name);
      }
    });
  }
  for (const name of others) constants.delete(name);
  return constants;
}
