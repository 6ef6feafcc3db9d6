/**
 * An assignment stores the whole struct where it can, and otherwise goes through the member.
 *
 *     typedef int T;
 *     void f(T t, T u, T *a, int i) {
 *       t = 5;            =>  t = T_(5);
 *       t += u;           =>  t = add_T(t, u);
 *       t += 1;           =>  t.value += 1;
 *       a[i++] += u;      =>  a[i++].value += value_T(u);
 *       t++;              =>  t.value++;
 *       i = (t = 5) < i;  =>  i = (t.value = 5) < i;
 *     }
 */
import type { ArithmeticOperator, Assignment, Expression, Increment } from '../src/c/syntax/syntax.js';
import { operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { isArithmetic } from '../src/c/types/derive.js';
import { ATOMIC, bare, type CType, qualifiersOf, type Typedef, VOLATILE } from '../src/c/types/types.js';
import { pointeeOf } from '../src/decide/strong.js';
import { MAX_DEPTH, suits } from './arithmetic.js';
import { convert } from './conversion.js';
import { passAsItIs, roleCall } from './role.js';
import { isDevice } from './support/exactness.js';
import { ANY, type Context, fixed, LVALUE, type Offer, RAW, TERM, type Want, wanting } from './support/model.js';
import { callFor, type Infix, isFirm, offerOperands, passAsArgument } from './support/named-call.js';
import { operationOf } from './support/spelling.js';

/** In characters. `x = add_T(x, u)` writes `x` twice, which reads badly if it is longer. */
const MAX_REPEATED = 40;

/** Whether it can be written twice as it stands: no effects, and nothing inside it to rewrite. */
function isRepeatable(node: Expression, cx: Context): boolean {
  const inert =
    ['name', 'literal', 'group', 'subscript', 'access'].includes(node.kind) ||
    (node.kind === 'unary' && node.operator === '*') ||
    (node.kind === 'binary' && node.operator !== ',');
  const ofStrongRecord = node.kind === 'access' && node.arrow && cx.strongOf(pointeeOf(node.operand.type) ?? node.type);
  if (!inert || ofStrongRecord || qualifiersOf(node.type) & (VOLATILE | ATOMIC)) return false;
  return operandsOf(node).every(
    (operand) => isRepeatable(operand, cx) && (node.kind === 'group' || !cx.strongOf(operand.type)),
  );
}

const hasCall = (node: Expression): boolean => node.kind === 'call' || operandsOf(node).some(hasCall);

function throughMember({ node, at, left, right }: Infix<Assignment>, cx: Context): Offer {
  const strong = cx.strongOf(left.type);
  if (strong && node.operator) cx.editor.note(at, { kind: 'raw-operation', type: strong.name });
  const type = cx.require(left, LVALUE);
  cx.require(right, node.operator ? RAW : wanting(type));
  return fixed(node, type);
}

function whole({ node, left, right }: Infix<Assignment>, cx: Context): Offer {
  const type = cx.require(left, ANY);
  cx.require(right, wanting(type));
  return fixed(node, type);
}

/**
 * Whether the compiler can tell more of the value's range than its type says. GCC then sees that `(t = byte) < size`
 * compares nothing negative, and gives no warning. It would not see that through a call of `T_`.
 */
function showsRange(value: Expression, strong: Typedef): boolean {
  const [own, base] = [bare(value.type), bare(strong.type)];
  if (own.kind !== 'integer' || base.kind !== 'integer') return false;
  const isOpaque =
    ['name', 'call', 'access', 'subscript'].includes(withoutGroups(value).kind) && value.value === undefined;
  return !isOpaque || (!own.signed && own.bits < base.bits);
}

function simple(infix: Infix<Assignment>, strong: Typedef, cx: Context): Offer {
  const { node, at, left, right } = infix;
  const generic = cx.editor.isGeneric(at) && (cx.editor.isArgument(node.left) || !cx.editor.isArgument(node.right));
  const plain = !isFirm(right, strong, cx);
  // Compilers find the address for a scalar store after they compute the value, but for a struct before. Only when the
  // value is a call, as in `a[i] = next()`, is the order the same for both.
  const mayReorder = plain || (withoutGroups(node.right).kind !== 'call' && cx.isFresh(left.type));
  const orderMatters = mayReorder && cx.effects.addressInterferes(node.left, node.right);
  const isScalarStore = qualifiersOf(left.type) & ATOMIC || isDevice(node.left, cx);
  if (isScalarStore || orderMatters || (plain && generic) || cx.editor.keepsOperator(at))
    return throughMember(infix, cx);
  if (qualifiersOf(left.type) & VOLATILE) {
    // Clang reads a volatile struct back, to find the value of the assignment.
    const settle = ({ kind }: Want): CType => (kind === 'any' ? whole : throughMember)(infix, cx).type;
    return { node, type: left.type, soft: true, settle };
  }
  if (!plain || !showsRange(node.right, strong)) return whole(infix, cx);
  return {
    node,
    type: left.type,
    settle: ({ kind }) => (kind === 'raw' || kind === 'term' ? throughMember : whole)(infix, cx).type,
  };
}

function compound(infix: Infix<Assignment>, operator: ArithmeticOperator, strong: Typedef, cx: Context): Offer {
  const { node, at, left, right } = infix;
  if (!isRepeatable(node.left, cx)) return throughMember(infix, cx);
  const exact =
    isArithmetic(bare(strong.type)) &&
    (cx.isStrong(right.type, strong) || cx.editor.isConstantOf(right.node, strong.name)) &&
    suits(right, operator, strong, cx) &&
    !cx.effects.interfere(node.left, node.right);
  const byRole = roleCall(infix, operator, cx);
  const name = byRole?.result === strong ? byRole.name : exact && callFor(operationOf(operator)!, strong, node, at, cx);
  const repeated = name && cx.editor.textOf(node.left, at);
  if (!repeated || repeated.length > MAX_REPEATED) return throughMember(infix, cx);

  const purpose = { kind: 'operation', type: strong.name } as const;
  const type = cx.require(left, ANY);
  const isTooDeep = (right.depth ?? 0) >= MAX_DEPTH && cx.strongOf(right.type) && !right.flat && !right.overflows;
  if (isTooDeep) convert(right.node, cx.require(right, TERM), wanting(right.type), cx);
  else if (byRole) passAsItIs(right, at, cx);
  else passAsArgument(right, strong, at, cx);
  cx.editor.replace(at, '=', purpose);
  cx.editor.surround(node.right, at, { before: `${name}(${repeated}, `, after: ')' });
  return fixed(node, type);
}

export function assignment(node: Assignment, cx: Context): Offer {
  const left = cx.offer(node.left);
  // In `a[next()] += t` GCC reads `t` after `next()`, but it would call `value_T(t)` before.
  if (node.operator && !hasCall(node.right) && cx.effects.addressInterferes(node.left, node.right))
    return cx.within({ callFree: true }, () => throughMember(offerOperands(node, cx, left), cx));
  const infix = offerOperands(node, cx, left);
  const strong = cx.strongOf(left.type);
  if (!strong) return node.operator ? throughMember(infix, cx) : whole(infix, cx);
  return node.operator ? compound(infix, node.operator, strong, cx) : simple(infix, strong, cx);
}

export function increment(node: Increment, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const strong = cx.strongOf(operand.type);
  if (strong) cx.editor.note(node.prefix ? node.first : node.last, { kind: 'raw-operation', type: strong.name });
  return fixed(node, cx.require(operand, LVALUE));
}
