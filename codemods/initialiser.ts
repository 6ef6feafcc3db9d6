/**
 * An initialiser that may have to be constant gets braces, since a call of `T_` is not constant.
 *
 *     typedef int T;
 *     static T t = 5;             =>  static T t = { 5 };
 *     void f(int n) {
 *       T u = 5, v[] = { 1, n };  =>  T u = T_(5), v[] = { { 1 }, T_(n) };
 *     }
 */
import { elementsOf } from '../src/c/parse/initialisers.js';
import type {
  CompoundLiteral,
  Expression,
  Initialiser,
  InitialiserList,
  InitialiserValue,
} from '../src/c/syntax/syntax.js';
import { operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { isAggregate, migratedTypedef } from '../src/c/types/derive.js';
import { bare, type CType, type Typedef } from '../src/c/types/types.js';
import { isMigrated, slotOf, specifiedType } from '../src/decide/strong.js';
import { enclosing } from './conversion.js';
import { isNullPointer } from './support/exactness.js';
import { isSwitchableAt } from './support/forms.js';
import { type Context, fixed, type Offer, wanting } from './support/model.js';
import { isAtomicBase, respell, withRawSpecifiers } from './type-query.js';

function brace(span: Expression | InitialiserList, type: CType, cx: Context): void {
  const strong = cx.strongOf(type)!;
  const purpose = { kind: 'initialiser', type: strong.name, slot: slotOf(type) } as const;
  cx.editor.convert(span, enclosing(cx.spelling(strong).initialiser, purpose));
}

/** `{ 0 }` clears any object, and compilers know not to ask for its inner braces. */
function isUniversalZero({ first, elements: [only, other] }: InitialiserList, cx: Context): boolean {
  if (other || only?.kind !== 'value' || only.first !== first + 1) return false;
  // In `{ 0 LIST(PLUS_ONE) }` the macro may expand to nothing in this configuration only.
  const written = cx.editor.textOf({ first: only.first, last: only.first + 1 }, only.first);
  return only.first === only.last && cx.editor.tokenText(only.first) === '0' && !written?.includes('(');
}

/** Whether it is constant although the parser knows no value for it: an address, a string, or some `sizeof`. */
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
  const { target: type, expression } = initialiser;
  const inner = withoutGroups(expression);
  const strong = cx.strongOf(type);
  if (inner.kind === 'literal' && inner.string && bare(type).kind === 'array') {
    if (strong && !initialiser.opensElided) brace(expression, type, cx);
    else if (!strong && cx.strongOf(cx.elementOf(type))) cx.requestBase(cx.elementOf(type), 'string');
    return;
  }
  // Before C99 every value in a list must be constant. The project may be built so too, whatever our flags say.
  const constant = inList && (expression.value !== undefined || isNullPointer(expression) || isAddressConstant(inner));
  if (constant && !cx.constant && !(strong && cx.mayCall && cx.editor.standsInList(expression, strong.name)))
    return cx.within({ constant: true }, () => value(initialiser, inList, cx));
  cx.rewrite(expression, wanting(cx.constant ? cx.rawOf(type) : type));
  // In `struct s a[] = { 1, 2 }` a brace around the 1 would be read as the brace of `a[0]`.
  if (strong && cx.constant && !initialiser.opensElided) brace(expression, type, cx);
}

const isDesignated = ({ designators, indices }: Initialiser): boolean => designators.length + indices.length > 0;

/** `.at.y = 4` becomes `.at.value.y = 4`. If the list itself is for a strong type, braces enter that struct instead. */
function redesignate({ designators, indices }: Initialiser, inWrapper: boolean, cx: Context): void {
  const steps = [
    ...designators.map(({ dot, of }) => ({ at: dot, of })),
    ...indices.map(({ bracket, of }) => ({ at: bracket, of })),
  ];
  for (const { at, of } of steps.sort((a, b) => a.at - b.at).slice(inWrapper ? 1 : 0)) {
    const strong = cx.strongOf(of);
    if (!strong) continue;
    // With `--switchable` the member `value` may not exist, so the declaration keeps its base instead.
    if (isSwitchableAt(at, strong, cx) && cx.requestBase(of, 'shared-text')) continue;
    const step = `.${cx.spelling(strong).memberName}${cx.editor.tokenText(at)}`;
    cx.editor.replace(at, step, { kind: 'initialiser', type: strong.name, slot: slotOf(of) });
  }
}

function list(initialiser: InitialiserList, cx: Context): void {
  const { target: type, elements } = initialiser;
  const strong = cx.strongOf(type);
  if (strong && (!isAggregate(type) || initialiser.wrapper)) {
    // `T t = { 5 }` already has the braces that the struct needs.
    const [dot, only] = [initialiser.first + 1, elements[0]];
    // `{ .value = 5 }` loses its designator, which the scalar form lacks. It is the only one that the parser leaves out.
    if (only && only.first > dot && !isDesignated(only) && isSwitchableAt(dot, strong, cx))
      cx.editor.remove({ first: dot, last: only.first - 1 }, { kind: 'initialiser', type: strong.name });
    for (const element of elementsOf(initialiser))
      initialise({ ...element, target: cx.rawOf(element.target) }, true, cx);
    return;
  }
  // With `-Wmissing-braces` each new struct would add a warning, so the braces that were left out are put in.
  const held = elements.map((element) => cx.strongOf(element.target)).find(Boolean);
  const elided = held && initialiser.elided.every((span) => cx.editor.isOnePiece(span)) ? initialiser.elided : [];
  for (const element of elementsOf(initialiser)) {
    if (isDesignated(element)) redesignate(element, strong !== undefined, cx);
    initialise(elided.length ? { ...element, opensElided: false } : element, true, cx);
  }
  for (const span of elided)
    cx.editor.convert(span, enclosing({ before: '{ ', after: ' }' }, { kind: 'initialiser', type: held!.name }, false));
  const alreadyBraced =
    strong &&
    isMigrated(strong) &&
    elements.length === 1 &&
    bare(elements[0]!.target).kind === bare(type).kind &&
    !elements[0]!.designators.length;
  if (strong && elements.length > 0 && !alreadyBraced) brace(initialiser, type, cx);
}

/**
 * Compilers do not warn of the missing members in an inner `{ 0 }`, but they do in `{ { 0 } }`. So the first member is
 * designated or, before C99, the others are filled in.
 */
function innerZero(zero: InitialiserList, cx: Context): void {
  const shape = bare(zero.target);
  const [only] = zero.elements;
  const strong = cx.strongOf(only!.target);
  if (!strong || zero.elided.length > 0) return;
  list(zero, cx);
  const [first, ...others] =
    shape.kind === 'record' && shape.structure.keyword === 'struct' ? (shape.structure.members ?? []) : [];
  if (!first || others.length === 0) return;
  const zeros = others
    .filter(({ name, bitWidth }) => name ?? bitWidth === undefined)
    .map(({ type }) => (cx.strongOf(type) || isAggregate(type) ? ', { 0 }' : ', 0'));
  const affixes =
    cx.site.options.compiler.standard < 1999
      ? { before: '', after: zeros.join('') }
      : { before: `.${first.name} = `, after: '' };
  cx.editor.convert(only!, enclosing(affixes, { kind: 'initialiser', type: strong.name }, false));
}

function initialise(initialiser: Initialiser, inList: boolean, cx: Context): void {
  if (initialiser.kind === 'value') value(initialiser, inList, cx);
  else if (inList && isUniversalZero(initialiser, cx) && !cx.strongOf(initialiser.target)) innerZero(initialiser, cx);
  else {
    // An earlier run gave `{ 5 }` its braces, and code that was merged since makes the declaration keep its base.
    const { target, wrapper } = initialiser;
    const former = cx.strongOf(target) ? undefined : migratedTypedef(target);
    if (former && (isAggregate(target) ? wrapper : inList))
      cx.editor.dropBraces(initialiser, { kind: 'initialiser', type: former.name });
    list(initialiser, cx);
  }
}

export function initialiser(whole: Initialiser, cx: Context): void {
  if (whole.kind === 'value' || !isUniversalZero(whole, cx)) initialise(whole, false, cx);
}

/** The same initialiser, for an object that has the base wherever it had the type `strong`. */
function forBase(whole: Initialiser, strong: Typedef | undefined, cx: Context): Initialiser {
  const hasType = cx.strongOf(specifiedType(whole.target)) === strong;
  const target = hasType ? withRawSpecifiers(whole.target, cx) : whole.target;
  if (whole.kind === 'value') return { ...whole, target };
  return { ...whole, target, elements: whole.elements.map((element) => forBase(element, strong, cx)) };
}

export function compoundLiteral(node: CompoundLiteral, cx: Context): Offer {
  if (isAtomicBase(node.typeName, cx)) {
    respell(node.typeName, cx);
    initialiser(forBase(node.initialiser, cx.strongOf(specifiedType(node.type)), cx), cx);
    return fixed(node, withRawSpecifiers(node.type, cx));
  }
  initialiser(node.initialiser, cx);
  return fixed(node, node.type);
}
