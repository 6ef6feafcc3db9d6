/** Which expressions are objects, and which of those cannot overlap. */
import type { Call, Expression } from '../../c/syntax/syntax.js';
import { withoutGroups } from '../../c/syntax/walk.js';
import { isArithmetic } from '../../c/types/derive.js';
import { bare, CONST, qualifiersOf } from '../../c/types/types.js';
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
