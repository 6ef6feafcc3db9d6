/** Which expressions are objects, and which of those cannot overlap. */
import type { Call, Expression } from '../../c/syntax/syntax.js';
import { withoutGroups } from '../../c/syntax/walk.js';
import { isArithmetic, referenced } from '../../c/types/derive.js';
import { bare, CONST, type CType, qualifiersOf } from '../../c/types/types.js';
import { pointeeOf } from '../strong.js';

export const isObject = (node: Expression): boolean =>
  node.kind === 'name'
    ? node.refers !== 'function' && node.refers !== 'enumerator'
    : node.kind === 'access' || node.kind === 'subscript' || (node.kind === 'unary' && node.operator === '*');

function withoutPointerCasts(node: Expression): Expression {
  while (node.kind === 'group' || (node.kind === 'cast' && bare(node.type).kind === 'pointer')) node = node.operand;
  return node;
}

/** The variable that `&s.n` or `table` points into. */
function variableBehind(pointer: Expression): string | undefined {
  const node = withoutPointerCasts(pointer);
  if (node.kind === 'unary' && node.operator === '&') return variableAround(node.operand);
  const type = bare(node.type);
  // An `extern char start[]` may be a label that the linker puts before other variables.
  return type.kind === 'array' && type.length !== undefined ? variableAround(node) : undefined;
}

/** The `s` of `s.table[i].n`. Undefined if the object is reached through a pointer. */
function variableAround(object: Expression): string | undefined {
  const node = withoutGroups(object);
  if (node.kind === 'name') return node.name;
  if (node.kind === 'access') return (node.arrow ? variableBehind : variableAround)(node.operand);
  if (node.kind === 'subscript') return variableBehind(node.left);
  return node.kind === 'unary' && node.operator === '*' ? variableBehind(node.operand) : undefined;
}

/** Whether they lie in different variables, as `a[i]` and `b.n` do. */
export function areApart(a: Expression, b: Expression): boolean {
  const [first, second] = [variableAround(a), variableAround(b)];
  return first !== undefined && second !== undefined && first !== second;
}

/** Whether the member of this name lies in a union, which may be one that has no name. Undefined if there is none. */
function isInUnion(type: CType, name: string): boolean | undefined {
  const record = bare(type);
  if (record.kind !== 'record') return undefined;
  for (const member of record.structure.members ?? []) {
    const found = member.name === undefined ? isInUnion(member.type, name) : member.name === name ? false : undefined;
    if (found !== undefined) return found || record.structure.keyword === 'union';
  }
  return undefined;
}

/** Whether a store into a member of another name may change this one, as one into `u.n` changes `u.pair.first`. */
export function mayLieInUnion(object: Expression, textAt: (position: number) => string): boolean {
  const node = withoutGroups(object);
  if (node.kind === 'subscript') return bare(node.left.type).kind === 'array' && mayLieInUnion(node.left, textAt);
  if (node.kind !== 'access') return false;
  const { operand, arrow, last } = node;
  const isShared = isInUnion((arrow && referenced(operand.type)) || operand.type, textAt(last)) ?? true;
  return isShared || (!arrow && mayLieInUnion(operand, textAt));
}

/** The objects that a function of the library may store into: `*p`, for each argument `p` that lets it. */
export function targetsOf({ arguments: all, signature }: Call): Expression[] {
  return all.flatMap((operand, i): Expression[] => {
    const inner = withoutPointerCasts(operand);
    const parameter = signature?.parameters[i];
    const declared = parameter && pointeeOf(parameter);
    if (declared && qualifiersOf(declared) & CONST) return [];
    if (inner.kind === 'literal' && (inner.string || inner.value === 0n)) return [];
    if (isArithmetic(bare(operand.type))) return [];
    const { first, last, type } = operand;
    return [{ kind: 'unary', operator: '*', operand, first, last, type: pointeeOf(type) ?? type, value: undefined }];
  });
}
