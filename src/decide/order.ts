/**
 * In `total + next()`, `f(next(), total)` and `stack[top] = pop()`, compilers read a variable at one moment if
 * the operands are scalars and at another if they are structs. No spelling keeps both GCC's order and Clang's,
 * so where the call is seen to change the variable, a declaration keeps its base.
 */
import { forEachExpression, operandsOf, withoutGroups } from '../check/walk.js';
import { isMigrated, strongOf } from './strong.js';
import type { Expression, Site } from '../check/syntax.js';
import type { CType } from '../check/types.js';
import type { Sources } from '../preprocess/provenance.js';
import type { Demote } from './restrictions.js';
import { Writers } from './writers.js';

/** GCC moves a variable to the right of these. */
const SWAPPED = new Set(['+', '*', '&', '|', '^', '<', '<=', '>', '>=', '==', '!=']);

interface Hazard {
  /** The variables and members that are read. */
  readonly reads: readonly Expression[];
  /** What is evaluated in no fixed order with them. */
  readonly others: readonly Expression[];
  readonly remedy: CType;
}

const isFresh = (type: CType): boolean => strongOf(type) !== undefined && !isMigrated(strongOf(type)!);

/** What is read to find the object that an lvalue designates. */
function addressReads(target: Expression, isTarget: boolean): Expression[] {
  const node = withoutGroups(target);
  const own = !isTarget && (node.kind === 'name' || node.kind === 'access') ? [node] : [];
  return [
    ...own,
    ...operandsOf(node).flatMap((operand) => addressReads(operand, isTarget && node.kind === 'access' && !node.arrow)),
  ];
}

function hazardsOf(node: Expression): Hazard[] {
  if (node.kind === 'binary' && SWAPPED.has(node.operator)) {
    const read = withoutGroups(node.left);
    return read.kind === 'name' && strongOf(read.type)
      ? [{ reads: [read], others: [node.right], remedy: read.type }]
      : [];
  }
  if (node.kind === 'assignment' && !node.operator) {
    const value = withoutGroups(node.right);
    return value.kind === 'call' && isFresh(value.type)
      ? [{ reads: addressReads(node.left, true), others: [value], remedy: value.type }]
      : [];
  }
  if (node.kind !== 'call') return [];
  return node.arguments.flatMap((argument, i) => {
    const [read, parameter] = [withoutGroups(argument), node.signature?.parameters[i]];
    const copied =
      i > 0 &&
      parameter &&
      isFresh(parameter) &&
      (read.kind === 'name' || read.kind === 'access') &&
      strongOf(read.type);
    return copied ? [{ reads: [read], others: node.arguments.slice(0, i), remedy: read.type }] : [];
  });
}

export function restrictOrder(sites: readonly Site[], sources: Sources, demoteFor: (site: Site) => Demote): void {
  let writers: Writers | undefined;
  const changes = (node: Expression, read: Expression, inCall: boolean): boolean => {
    if (inCall && node.kind === 'unary' && node.operator === '&' && read.kind === 'name') {
      const operand = withoutGroups(node.operand);
      return operand.kind === 'name' && operand.name === read.name;
    }
    if (node.kind === 'call' && node.callee.kind === 'name') {
      const member = read.kind === 'access' && typeof read.member === 'object' && `.${read.member.name}`;
      const name = read.kind === 'name' && read.refers === 'static' ? read.name : member;
      if (name && (writers ??= new Writers(sites, sources)).writes(node.callee.name, name)) return true;
    }
    return operandsOf(node).some((operand) => changes(operand, read, inCall || node.kind === 'call'));
  };
  for (const site of sites) {
    forEachExpression(site, (node) => {
      for (const { reads, others, remedy } of hazardsOf(node))
        if (reads.some((read) => others.some((other) => changes(other, read, false)))) demoteFor(site)(remedy, 'order');
    });
  }
}
