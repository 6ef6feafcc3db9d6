/**
 *     t = 5;           t = T_(5);
 *     t += u;          t = add_T(t, u);
 *     t += 1;          t.value += 1;
 *     a[i++] += u;     a[i++].value += value_T(u);
 *     t++;             t.value++;
 *     (t = 5) < n      (t.value = 5) < n
 */
import { isArithmetic } from '../src/c/types/derive.js';
import type { ArithmeticOperator, Assignment, Expression, Increment } from '../src/c/syntax/syntax.js';
import { ATOMIC, bare, qualifiersOf, VOLATILE } from '../src/c/types/types.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import { suits } from './arithmetic.js';
import { passAsItIs, roleCall } from './role.js';
import { operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { isDevice } from './support/exactness.js';
import { ANY, fixed, LVALUE, RAW, wanting } from './support/model.js';
import type { Context, Offer, Want } from './support/model.js';
import { callFor, isFirm, OPERATIONS, passAsArgument } from './support/named-call.js';
import { isMigrated, isStrong, pointeeOf, strongOf } from '../src/decide/strong.js';

/** A longer target reads worse when it is written twice. */
const MAX_REPEATED = 40;

/** Whether it can be written twice as it stands: no effects, and nothing inside it to rewrite. */
function isRepeatable(node: Expression): boolean {
  const inert =
    ['name', 'literal', 'group', 'subscript', 'access'].includes(node.kind) ||
    (node.kind === 'unary' && node.operator === '*') ||
    (node.kind === 'binary' && node.operator !== ',');
  const ofStrongRecord = node.kind === 'access' && node.arrow && strongOf(pointeeOf(node.operand.type) ?? node.type);
  if (!inert || ofStrongRecord || qualifiersOf(node.type) & (VOLATILE | ATOMIC)) return false;
  return operandsOf(node).every(
    (operand) => isRepeatable(operand) && (node.kind === 'group' || !strongOf(operand.type)),
  );
}

const hasCall = (node: Expression): boolean => node.kind === 'call' || operandsOf(node).some(hasCall);

function throughMember(node: Assignment, left: Offer, right: Offer, cx: Context): Offer {
  const strong = strongOf(left.type);
  if (strong && node.operator) cx.editor.note(node.left.last + 1, { kind: 'raw-operation', type: strong.name });
  const type = cx.require(left, LVALUE);
  cx.require(right, node.operator ? RAW : wanting(type));
  return fixed(node, type);
}

function whole(node: Assignment, left: Offer, right: Offer, cx: Context): Offer {
  const type = cx.require(left, ANY);
  cx.require(right, wanting(type));
  return fixed(node, type);
}

/**
 * GCC sees that `(t = byte) < size` compares nothing negative, and gives no warning. It does not see that through a call.
 * An object or a result of the base type itself may hold any value, so there it has nothing to see.
 */
function showsRange(value: Expression, strong: Typedef): boolean {
  const [own, base] = [bare(value.type), bare(strong.type)];
  if (own.kind !== 'integer' || base.kind !== 'integer') return false;
  const isOpaque =
    ['name', 'call', 'access', 'subscript'].includes(withoutGroups(value).kind) && value.value === undefined;
  return !isOpaque || (!own.signed && own.bits < base.bits);
}

function simple(node: Assignment, left: Offer, right: Offer, cx: Context): Offer {
  const strong = strongOf(left.type);
  if (strong) {
    const at = node.left.last + 1;
    const generic = cx.editor.isGeneric(at) && (cx.editor.isArgument(node.left) || !cx.editor.isArgument(node.right));
    const plain = !isFirm(right, strong);
    // A call whose result is stored as it is runs after the address is found, for scalar and struct alike.
    const storesCall = withoutGroups(node.right).kind === 'call';
    // Compilers find the address of a struct before they compute its value, and that of a scalar after.
    const ordered =
      (plain || (!storesCall && !isMigrated(strong))) && cx.findings.effects.addressInterferes(node.left, node.right);
    const isScalarStore = qualifiersOf(left.type) & ATOMIC || isDevice(node.left);
    if (isScalarStore || ordered || (plain && generic) || cx.editor.isKept(at))
      return throughMember(node, left, right, cx);
    if (qualifiersOf(left.type) & VOLATILE) {
      // Clang reads a volatile struct back, to find the value of the assignment.
      const settle = ({ kind }: Want): CType => (kind === 'any' ? whole : throughMember)(node, left, right, cx).type;
      return { node, type: left.type, soft: true, settle };
    }
    if (plain && showsRange(node.right, strong)) {
      const settle = ({ kind }: Want): CType => (kind === 'raw' ? throughMember : whole)(node, left, right, cx).type;
      return { node, type: left.type, settle };
    }
  }
  return whole(node, left, right, cx);
}

function compound(
  node: Assignment,
  operator: ArithmeticOperator,
  strong: Typedef,
  left: Offer,
  right: Offer,
  cx: Context,
): Offer {
  const at = node.left.last + 1;
  const exact =
    isArithmetic(bare(strong.type)) &&
    (isStrong(right.type, strong) || cx.editor.isConstantOf(right.node, strong.name)) &&
    suits(right, operator, strong, cx) &&
    isRepeatable(node.left) &&
    !cx.interfere(node.left, node.right);
  const byRole = isRepeatable(node.left) ? roleCall(node, operator, left, right, cx) : undefined;
  const name = byRole?.result === strong ? byRole.name : exact && callFor(OPERATIONS[operator], strong, node, at, cx);
  const target = name && cx.editor.textOf(node.left, at);
  if (!target || target.length > MAX_REPEATED) return throughMember(node, left, right, cx);

  const purpose = { kind: 'operation', type: strong.name } as const;
  const type = cx.require(left, ANY);
  if (byRole) passAsItIs(right, at, cx);
  else passAsArgument(right, strong, at, cx);
  cx.editor.replace(at, '=', purpose);
  cx.editor.surround(node.right, at, { before: `${name}(${target}, `, after: ')' });
  return fixed(node, type);
}

export function assignment(node: Assignment, cx: Context): Offer {
  const left = cx.offer(node.left);
  // In `a[next()] += t` GCC reads `t` last, but would make a call first.
  if (node.operator && !hasCall(node.right) && cx.findings.effects.addressInterferes(node.left, node.right))
    return cx.withoutCalls(() => throughMember(node, left, cx.offer(node.right), cx));
  const right = cx.offer(node.right);
  if (!node.operator) return simple(node, left, right, cx);
  const strong = strongOf(left.type);
  return strong ? compound(node, node.operator, strong, left, right, cx) : throughMember(node, left, right, cx);
}

export function increment(node: Increment, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const strong = strongOf(operand.type);
  if (strong) cx.editor.note(node.prefix ? node.first : node.last, { kind: 'raw-operation', type: strong.name });
  return fixed(node, cx.require(operand, LVALUE));
}
