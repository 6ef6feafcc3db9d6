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
import { type BodyFrame, hostOf } from '../src/c/lex/provenance.js';
import type { Call, Conditional, Expression, Group, Item, StatementExpression } from '../src/c/syntax/syntax.js';
import { operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { compatible, trackedTypedef, unqualified } from '../src/c/types/derive.js';
import { bare, type CType, type Typedef } from '../src/c/types/types.js';
import { argumentsGiving, framesGiving } from '../src/decide/frames.js';
import { typeOf } from '../src/decide/strong.js';
import { isSource } from '../src/project/files/languages.js';
import { keepSignsKnown } from './comparison.js';
import { choiceOf } from './support/choices.js';
import { hasBaseOf, isInvariable, isNarrow, joinsArithmetic, mayBeDevice } from './support/exactness.js';
import { type Context, fixed, isWanted, type Offer, RAW, type Want, wanting } from './support/model.js';
import { isFirm } from './support/named-call.js';
import { isUnrounded } from './support/precision.js';

/** The type of the first value that goes into the arithmetic. */
function typeIn(expression: Expression, cx: Context): Typedef | undefined {
  const node = withoutGroups(expression);
  if (node.kind !== 'binary' && node.kind !== 'conditional') return cx.strongOf(node.type);
  const [left, right] = operandsOf(node).slice(-2);
  return typeIn(right!, cx) ?? typeIn(left!, cx);
}

/** What renames the invocation, if `min_T` or `max_T` makes the same choice among these arguments. */
function renamingOf(invoked: BodyFrame | Call, uses: readonly Expression[], strong: Typedef, cx: Context) {
  const isMacro = invoked.kind === 'body';
  const choice = choiceOf(isMacro ? invoked.macro.name : cx.editor.tokenText(invoked.first), cx.outline);
  if (!choice || !cx.mayCall) return undefined;
  const spelling = cx.spelling(strong);
  const repeats = isMacro && !choice.copies;
  if (!choice.isUsual && bare(strong.type).kind !== 'integer') return undefined;
  if (spelling.isScalarInC && !(choice.isUsual && repeats)) return undefined;
  // With a scalar form `min_T` is a macro, and a header's macro that used it would convert any argument.
  const { frames, offset } = cx.site.excerpt;
  const host = hostOf(isMacro ? invoked.parent : frames[invoked.first - offset]!);
  const isInHeaderMacro = host.kind === 'body' && !isSource(host.macro.file.path);
  if (spelling.switchable && (isInHeaderMacro || uses.some((use) => cx.editor.hasBareComma(use)))) return undefined;
  const isSafe =
    repeats || spelling.switchable
      ? uses.every((use) => cx.effects.isPure(use))
      : !cx.effects.interfere(uses[0]!, uses.at(-1)!) && !uses.some(mayBeDevice);
  const name = isSafe && spelling.idiom(choice.idiom);
  const rename = name && cx.editor.renamer(invoked);
  return rename ? () => rename(name, { kind: 'operation', type: strong.name }) : undefined;
}

function suits(operand: Offer, strong: Typedef, cx: Context): boolean {
  if (operand.flat || isUnrounded(operand.node, cx)) return false;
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
  const isTyped = operands.some(({ type }) => cx.strongOf(type));
  if (!isExact || !isTyped) return { node, type: node.type, flat: isTyped, settle: keep };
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

/** The body must stay as it is, and neither it nor an argument may be spelled for other uses than this one. */
const isReplaceable = (node: Expression, at: number, uses: readonly Expression[], { editor }: Context): boolean =>
  editor.isGeneric(at) &&
  (editor.boundary(node) ?? 'body') === 'body' &&
  !uses.some((use) => editor.isSealed(use) || editor.boundary(use) === 'sealed');

export function extremumMacro(node: Group | Conditional, cx: Context): Offer | undefined {
  const body = withoutGroups(node);
  if (body.kind !== 'conditional' || !body.then) return undefined;
  const test = withoutGroups(body.condition);
  const at = body.condition.last + 1;
  const [expansion] = framesGiving(node, cx.site, at);
  if (test.kind !== 'binary' || expansion?.kind !== 'body') return undefined;
  const uses = [test.left, test.right, body.then, body.otherwise].flatMap(
    (use) => argumentIn(use, expansion, cx) ?? [],
  );
  const strong = uses.length === 4 && typeIn(body, cx);
  const rename = strong && isReplaceable(node, at, uses, cx) && renamingOf(expansion, uses, strong, cx);
  // A mix is marked when its node makes an offer, which the body's own nodes do not.
  if (!rename || cx.hasMix(body)) return undefined;
  keepSignsKnown(test, cx);
  return { ...offerFor({ node, uses, plain: RAW, rename }, strong, cx), replaces: expansion };
}

/** The expansion of a choice that copies its arguments, if the item is one of its declarations or lies in a `typeof`. */
export function choiceAround(item: Item, { site: { excerpt }, outline }: Context): BodyFrame | undefined {
  if (item.kind === 'expression' && item.role !== 'typeof') return undefined;
  const frame = excerpt.frames[(item.kind === 'declaration' ? item.last : item.expression.first - 1) - excerpt.offset];
  return frame?.kind === 'body' && choiceOf(frame.macro.name, outline)?.copies ? frame : undefined;
}

/** Both arguments must be values of the type, since nothing can be taken back once their offers are made. */
export function extremumStatements(node: Group | StatementExpression, cx: Context): Offer | undefined {
  const body = withoutGroups(node);
  const at = body.last - 1;
  const [expansion] = body.kind === 'statements' ? framesGiving(node, cx.site, at) : [];
  const items = expansion?.kind === 'body' && cx.deferred.get(expansion);
  if (!items) return undefined;
  const variables = items.flatMap((item) => (item.kind === 'declaration' ? item.declarators : []));
  const copied = variables.flatMap(({ initialiser }) => (initialiser?.kind === 'value' ? initialiser.expression : []));
  const inspected = items.flatMap((item) => (item.kind === 'expression' ? item.expression : []));
  // The first and the last use are the two that are evaluated.
  const all = [...copied.slice(0, 1), ...inspected, ...copied.slice(1)];
  const uses = all.flatMap((use) => argumentIn(use, expansion, cx) ?? []);
  const strong = copied.length === 2 && uses.length === all.length && cx.strongOf(copied[0]!.type);
  const isExact =
    strong &&
    [...uses, ...variables].every(({ type }) => cx.isStrong(type, strong)) &&
    !isNarrow(bare(strong.type), cx.site.arithmetic);
  const rename = isExact && isReplaceable(node, at, uses, cx) && renamingOf(expansion, uses, strong, cx);
  cx.deferred.delete(expansion);
  if (!rename) return void cx.rewriteItems(items);
  for (const use of uses) cx.rewrite(use, wanting(typeOf(strong)));
  rename();
  return { ...fixed(node, typeOf(strong)), depth: 1 };
}

/** Whether a function that takes or gives this plain type computes as an operator on the base would. */
function isBaseOrPromotion(type: CType, strong: Typedef, cx: Context): boolean {
  const promoted = cx.site.arithmetic.promoted(bare(strong.type));
  return !trackedTypedef(type) && (hasBaseOf(type, strong) || compatible(unqualified(bare(type)), promoted) === true);
}

export function extremumCall(node: Call, cx: Context): Offer | undefined {
  const { callee, signature, arguments: uses } = node;
  if (uses.length !== 2 || callee.kind !== 'name' || callee.refers !== 'function') return undefined;
  const strong = typeIn(uses[0]!, cx) ?? typeIn(uses[1]!, cx);
  if (!strong || !signature?.prototype || signature.parameters.length !== 2) return undefined;
  const [first, second] = signature.parameters as [CType, CType];
  if (![signature.returns, first, second].every((type) => isBaseOrPromotion(type, strong, cx))) return undefined;
  const rename = renamingOf(node, uses, strong, cx);
  return rename && offerFor({ node, uses, plain: wanting(first), rename }, strong, cx);
}
