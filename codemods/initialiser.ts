/**
 *     static T t = 5;       static T t = { 5 };
 *     T u = 5, v[] = { 1, n };      T u = T_(5), v[] = { { 1 }, T_(n) };
 */
import { isAggregate } from '../src/c/types/derive.js';
import { elementsOf } from '../src/c/parse/initialisers.js';
import type {
  CompoundLiteral,
  Expression,
  Initialiser,
  InitialiserList,
  InitialiserValue,
  Span,
} from '../src/c/syntax/syntax.js';
import { bare } from '../src/c/types/types.js';
import type { CType } from '../src/c/types/types.js';
import { enclosing } from './conversion.js';
import { operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { isNullPointer } from './support/exactness.js';
import { fixed, wanting } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { elementOf, isMigrated, rawOf, slotOf, strongOf } from '../src/decide/strong.js';

function brace(span: Span, target: CType, cx: Context): void {
  const strong = strongOf(target)!;
  const purpose = { kind: 'initialiser', type: strong.name, slot: slotOf(target) } as const;
  cx.editor.convert(span, enclosing(cx.spelling(strong).initialiser, purpose));
}

/** `{ 0 }` clears any object, and compilers know not to ask for its inner braces. */
function isUniversalZero({ elements }: InitialiserList, cx: Context): boolean {
  const [only] = elements;
  return (
    elements.length === 1 &&
    only!.kind === 'value' &&
    cx.editor.spelling(only!.first - 1) === '{' &&
    only!.first === only!.last &&
    cx.editor.spelling(only!.first) === '0' &&
    // In `{ 0 LIST(PLUS_ONE) }` the list may be empty only here.
    !cx.editor.textOf({ first: only!.first, last: only!.first + 1 }, only!.first)?.includes('(')
  );
}

/** Also a `sizeof` whose value the checker does not know. */
function isAddressConstant(node: Expression): boolean {
  if (node.kind === 'name')
    return node.refers === 'function' || (node.refers === 'static' && bare(node.type).kind === 'array');
  if (node.kind === 'unary' && node.operator === '&')
    return node.operand.kind === 'name' && node.operand.refers !== 'automatic';
  if (node.kind === 'literal' || node.kind === 'query') return true;
  return (
    ['group', 'cast', 'binary'].includes(node.kind) &&
    operandsOf(node).every((operand) => operand.value !== undefined || isAddressConstant(operand))
  );
}

function value(initialiser: InitialiserValue, inList: boolean, cx: Context): void {
  const { target, expression } = initialiser;
  const inner = withoutGroups(expression);
  const strong = strongOf(target);
  if (inner.kind === 'literal' && inner.string && bare(target).kind === 'array') {
    if (strong && !initialiser.opensElided) brace(expression, target, cx);
    else if (!strong && strongOf(elementOf(target))) cx.findings.demote(elementOf(target), 'string');
    return;
  }
  // Before C99 every value in a list is constant, and the flags at hand may not be those of the build.
  const constant = inList && (expression.value !== undefined || isNullPointer(expression) || isAddressConstant(inner));
  if (constant && !cx.constant) return cx.withConstant(true, () => value(initialiser, inList, cx));
  cx.rewrite(expression, wanting(cx.constant ? rawOf(target) : target));
  // A brace at the start of a subobject with elided braces would be taken for the subobject's own.
  if (strong && cx.constant && !initialiser.opensElided) brace(expression, target, cx);
}

/** `.at.y = 4` becomes `.at.value.y = 4`. The list's own wrapper is entered by braces instead. */
function redesignate({ designators, indices }: Initialiser, inWrapper: boolean, cx: Context): void {
  const steps = [
    ...designators.map(({ dot, of }) => ({ at: dot, of })),
    ...indices.map(({ bracket, of }) => ({ at: bracket, of })),
  ];
  for (const { at, of } of steps.sort((a, b) => a.at - b.at).slice(inWrapper ? 1 : 0)) {
    const strong = strongOf(of);
    if (!strong || cx.editor.spelling(at - 1) === strong.member) continue;
    // No designator serves both the struct and its scalar form.
    if (cx.spelling(strong).switchable && cx.findings.demote(of, 'shared-text')) continue;
    const step = `.${cx.spelling(strong).memberName}${cx.editor.spelling(at)}`;
    cx.editor.replace(at, step, { kind: 'initialiser', type: strong.name, slot: slotOf(of) });
  }
}

function list(initialiser: InitialiserList, cx: Context): void {
  const { target, elements } = initialiser;
  const strong = strongOf(target);
  if (strong && (!isAggregate(target) || initialiser.wrapper)) {
    // These braces are the struct's own.
    const [dot, start] = [initialiser.first + 1, elements[0]?.first ?? 0];
    // The scalar form has no member to designate.
    if (cx.spelling(strong).switchable && start === dot + 3 && cx.editor.spelling(dot + 1) === strong.member)
      cx.editor.remove({ first: dot, last: start - 1 }, { kind: 'initialiser', type: strong.name });
    for (const element of elementsOf(initialiser)) initialise({ ...element, target: rawOf(element.target) }, true, cx);
    return;
  }
  // Each wrapper would add a warning of missing braces, so elided ones are put in.
  const held = elements.map((element) => strongOf(element.target)).find(Boolean);
  const elided = held && initialiser.elided.every((span) => cx.editor.isOnePiece(span)) ? initialiser.elided : [];
  for (const element of elementsOf(initialiser)) {
    if (element.designators.length + element.indices.length > 0) redesignate(element, strong !== undefined, cx);
    initialise(elided.length ? { ...element, opensElided: false } : element, true, cx);
  }
  for (const span of elided)
    cx.editor.convert(span, enclosing({ before: '{ ', after: ' }' }, { kind: 'initialiser', type: held!.name }, false));
  const alreadyBraced =
    strong &&
    isMigrated(strong) &&
    elements.length === 1 &&
    bare(elements[0]!.target).kind === bare(target).kind &&
    !elements[0]!.designators.length;
  if (strong && elements.length > 0 && !alreadyBraced) brace(initialiser, target, cx);
}

/** An inner `{ 0 }` is excused its missing members, but only while the zero stands bare. */
function innerZero(zero: InitialiserList, cx: Context): void {
  const shape = bare(zero.target);
  const [only] = zero.elements;
  const strong = strongOf(only!.target);
  if (!strong || zero.elided.length > 0) return;
  list(zero, cx);
  const [first, ...others] =
    shape.kind === 'record' && shape.structure.keyword === 'struct' ? (shape.structure.members ?? []) : [];
  if (!first || others.length === 0) return;
  const zeros = others
    .filter(({ name, bitWidth }) => name ?? bitWidth === undefined)
    .map(({ type }) => (strongOf(type) || isAggregate(type) ? ', { 0 }' : ', 0'));
  const affixes =
    cx.site.options.compiler.standard < 1999
      ? { before: '', after: zeros.join('') }
      : { before: `.${first.name} = `, after: '' };
  cx.editor.convert(only!, enclosing(affixes, { kind: 'initialiser', type: strong.name }, false));
}

function initialise(initialiser: Initialiser, inList: boolean, cx: Context): void {
  if (initialiser.kind === 'value') value(initialiser, inList, cx);
  else if (inList && isUniversalZero(initialiser, cx) && !strongOf(initialiser.target)) innerZero(initialiser, cx);
  else list(initialiser, cx);
}

export function initialiser(whole: Initialiser, cx: Context): void {
  if (whole.kind === 'value' || !isUniversalZero(whole, cx)) initialise(whole, false, cx);
}

export function compoundLiteral(node: CompoundLiteral, cx: Context): Offer {
  initialiser(node.initialiser, cx);
  return fixed(node, node.type);
}
