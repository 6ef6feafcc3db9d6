/**
 * A macro or function that gives the lesser or the greater of two plain numbers gives way to `min_T` or `max_T`.
 * `support/choices.ts` recognises it. A macro that is only ever passed the type is rewritten like any other.
 *
 *     typedef int T;
 *     #define MIN(a, b) ((a) < (b) ? (a) : (b))
 *     int f(T t, T u, int n) {
 *       t = MIN(t, u);      =>  t = min_T(t, u);
 *       t = MIN(t, 10);     =>  t = min_T(t, T_(10));
 *       n = MIN(t, n) + 1;  =>  n = MIN(value_T(t), n) + 1;
 *       return MIN(n, 1) + MIN(n, 2) + MIN(n, 3) + MIN(n, 4);
 *     }
 */
import type { BodyFrame } from '../src/c/lex/provenance.js';
import type { Call, Conditional, Expression, Group } from '../src/c/syntax/syntax.js';
import { operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { compatible, trackedTypedef, unqualified } from '../src/c/types/derive.js';
import { bare, type CType, type Typedef } from '../src/c/types/types.js';
import { argumentsGiving, framesGiving } from '../src/decide/frames.js';
import { typeOf } from '../src/decide/strong.js';
import { keepSignsKnown } from './comparison.js';
import { type Choice, choiceOf } from './support/choices.js';
import { hasBaseOf, isInvariable, isNarrow, joinsArithmetic, mayBeDevice } from './support/exactness.js';
import { type Context, isWanted, type Offer, RAW, type Want, wanting } from './support/model.js';
import { isFirm } from './support/named-call.js';
import { isUnrounded } from './support/precision.js';

/** The type of the first value that goes into the arithmetic. */
function typeIn(expression: Expression, cx: Context): Typedef | undefined {
  const node = withoutGroups(expression);
  if (node.kind !== 'binary' && node.kind !== 'conditional') return cx.strongOf(node.type);
  const [left, right] = operandsOf(node).slice(-2);
  return typeIn(right!, cx) ?? typeIn(left!, cx);
}

/** The name of `min_T` or `max_T`, if it makes the same choice. */
function nameFor({ idiom, isUsual }: Choice, strong: Typedef, node: Expression, cx: Context): string | undefined {
  const spelling = cx.spelling(strong);
  // The scalar form must compile to the same machine code as before, and so be the same macro.
  if (spelling.switchable && (node.kind === 'call' || cx.editor.hasBareComma(withoutGroups(node)))) return undefined;
  return isUsual || (bare(strong.type).kind === 'integer' && !spelling.switchable) ? spelling.idiom(idiom) : undefined;
}

function suits(operand: Offer, strong: Typedef, cx: Context): boolean {
  if (operand.flat || mayBeDevice(operand.node) || isUnrounded(operand.node, cx)) return false;
  if (cx.strongOf(operand.type)) return cx.isStrong(operand.type, strong) && !operand.overflows;
  return joinsArithmetic(operand.node, bare(strong.type), cx.site.arithmetic) && isInvariable(operand, cx);
}

interface Invocation {
  readonly node: Expression;
  /** Each use of an argument. */
  readonly uses: readonly Expression[];
  /** What the arguments become if the name stays. */
  readonly plain: Want;
  readonly rename: () => void;
}

function offerFor({ node, uses, plain, rename }: Invocation, strong: Typedef, cx: Context): Offer {
  const operands = uses.map((use) => cx.offer(use));
  const keep = (): CType => (operands.forEach((operand) => cx.require(operand, plain)), node.type);
  const isExact = operands.every((operand) => suits(operand, strong, cx));
  if (!isExact || !operands.some(({ type }) => cx.strongOf(type))) return { node, type: node.type, settle: keep };
  const soft =
    isNarrow(bare(strong.type), cx.site.arithmetic) || !operands.every((operand) => isFirm(operand, strong, cx));
  return {
    node,
    type: typeOf(strong),
    soft,
    depth: Math.max(...operands.map(({ depth }) => depth ?? 0)) + 1,
    settle(want) {
      if (soft && !isWanted(want, strong, cx)) return keep();
      for (const operand of operands) cx.require(operand, wanting(typeOf(strong)));
      rename();
      return typeOf(strong);
    },
  };
}

/** The whole argument that the expression is, inside the parentheses that the macro puts around it. */
function argumentIn(node: Expression, expansion: BodyFrame, cx: Context): Expression | undefined {
  if (argumentsGiving(node, cx.site).some((frame) => frame.expansion === expansion)) return node;
  return node.kind === 'group' ? argumentIn(node.operand, expansion, cx) : undefined;
}

export function extremumMacro(node: Group | Conditional, cx: Context): Offer | undefined {
  const body = withoutGroups(node);
  if (body.kind !== 'conditional' || !body.then || !cx.mayCall) return undefined;
  const test = withoutGroups(body.condition);
  const at = body.condition.last + 1;
  const [expansion] = framesGiving(node, cx.site, at);
  if (test.kind !== 'binary' || expansion?.kind !== 'body') return undefined;
  const uses = [test.left, test.right, body.then, body.otherwise].flatMap(
    (use) => argumentIn(use, expansion, cx) ?? [],
  );
  const strong = uses.length === 4 && typeIn(body, cx);
  const choice = strong && choiceOf(expansion.macro.name, cx.outline);
  const name = choice && nameFor(choice, strong, node, cx);
  if (!name || !cx.editor.isGeneric(at)) return undefined;
  const isOpen = (use: Expression): boolean => (cx.editor.boundary(use) ?? 'body') === 'body';
  // The macro evaluates one argument twice.
  if (![node, ...uses].every(isOpen) || !uses.every((use) => cx.effects.isPure(use))) return undefined;
  const renamer = cx.editor.renamer(expansion);
  if (!renamer) return undefined;
  keepSignsKnown(test, cx);
  const rename = (): void => renamer(name, { kind: 'operation', type: strong.name });
  return { ...offerFor({ node, uses, plain: RAW, rename }, strong, cx), replaces: expansion };
}

/** Whether a function that takes or gives this plain type computes as an operator on the base would. */
function isBaseOrPromotion(type: CType, strong: Typedef, cx: Context): boolean {
  const promoted = cx.site.arithmetic.promoted(bare(strong.type));
  return !trackedTypedef(type) && (hasBaseOf(type, strong) || compatible(unqualified(bare(type)), promoted) === true);
}

export function extremumCall(node: Call, cx: Context): Offer | undefined {
  const { callee, signature, arguments: uses } = node;
  if (uses.length !== 2 || callee.kind !== 'name' || callee.refers !== 'function' || !cx.mayCall) return undefined;
  const strong = typeIn(uses[0]!, cx) ?? typeIn(uses[1]!, cx);
  if (!strong || !signature?.prototype || signature.parameters.length !== 2) return undefined;
  const [first, second] = signature.parameters as [CType, CType];
  if (![signature.returns, first, second].every((type) => isBaseOrPromotion(type, strong, cx))) return undefined;
  const choice = choiceOf(callee.name, cx.outline);
  const name = choice && nameFor(choice, strong, node, cx);
  const renamer = name && !cx.effects.interfere(uses[0]!, uses[1]!) && cx.editor.renamer(node);
  if (!renamer) return undefined;
  const rename = (): void => renamer(name, { kind: 'operation', type: strong.name });
  return offerFor({ node, uses, plain: wanting(first), rename }, strong, cx);
}
