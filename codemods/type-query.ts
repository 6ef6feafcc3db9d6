/**
 * Whatever asks for an expression's type must get an answer that works as the old one did.
 *
 *     typedef int T;
 *     void f(T t, int n, __builtin_va_list ap) {
 *       n = _Generic(t, T: 1);        =>  n = _Generic(value_T(t), T_raw: 1);
 *       t = __builtin_va_arg(ap, T);  =>  t = T_(__builtin_va_arg(ap, T_raw));
 *       __typeof__(t) u = 1;          =>  __typeof__(t) u = T_(1);
 *     }
 */
import type { Expression, Query, Selection, TypeName, VaArg } from '../src/c/syntax/syntax.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { decayed, trackedTypedef } from '../src/c/types/derive.js';
import type { Inference } from '../src/c/types/slot.js';
import { ATOMIC, bare, type CType, qualifiersOf } from '../src/c/types/types.js';
import { isObject } from '../src/decide/order/effects.js';
import { pointeeOf, qualifierText, slotOf, specifiedType } from '../src/decide/strong.js';
import { unwrapping } from './conversion.js';
import { requireBases } from './pointer-conversion.js';
import { allowAliasing } from './support/aliasing.js';
import { ANY, type Context, fixed, LVALUE, type Offer, RAW, UNCHECKED } from './support/model.js';

/** What to write for the base, where the name of `type` stood. For `typedef const T fixed;` it may be `const T_raw`. */
export function rawName(type: CType, cx: Context): string | undefined {
  if (type.kind !== 'named') return undefined;
  const strong = type.typedef.tracked ? type.typedef : cx.strongOf(type.typedef.type);
  if (!strong) return undefined;
  const alias = type.typedef === strong ? undefined : cx.names.rawAlias(type.typedef, cx);
  if (alias) return alias;
  const brought = type.typedef === strong ? 0 : qualifiersOf(type.typedef.type) & ~qualifiersOf(strong.type);
  return qualifierText(brought) + cx.spelling(strong).raw;
}

export function withRawSpecifiers(type: CType, cx: Context): CType {
  if (type.kind === 'pointer') return { ...type, to: withRawSpecifiers(type.to, cx) };
  if (type.kind === 'array') return { ...type, of: withRawSpecifiers(type.of, cx) };
  return type.kind === 'function' ? { ...type, returns: withRawSpecifiers(type.returns, cx) } : cx.rawOf(type);
}

/** Makes a type name, as in a cast, mean the base. Gives the type that it then names. */
export function respell(typeName: TypeName, cx: Context): CType {
  const specified = specifiedType(typeName.type);
  if (specified.kind === 'inferred') return (cx.requestRawInference(specified.inference), typeName.type);
  const name = rawName(specified, cx);
  if (!name || typeName.typedefAt === undefined) {
    cx.requestBase(pointeeOf(specified) ?? specified, 'signature');
    return typeName.type;
  }
  const purpose = { kind: 'cast', type: trackedTypedef(specified)!.name, slot: slotOf(specified) } as const;
  cx.editor.replace(typeName.typedefAt, name, purpose);
  return withRawSpecifiers(typeName.type, cx);
}

/** Atomic operations work on scalars, so `_Atomic T` in a type name keeps the base, as it does in a declaration. */
export function isAtomicBase({ type }: TypeName, cx: Context): boolean {
  const specified = specifiedType(type);
  return (qualifiersOf(specified) & ATOMIC) !== 0 && cx.isFresh(specified);
}

/** The operand of `typeof`, or the initialiser of `__auto_type`. */
export function infer(node: Expression, inference: Inference, cx: Context): void {
  const strong = cx.strongOf(inference.original);
  const offer = cx.offer(node);
  const isRaw = cx.rawReason(inference) !== undefined;
  let want = RAW;
  if (strong && !isRaw && !cx.editor.isInferredRaw(node)) want = ANY;
  else if (strong && !offer.soft) want = LVALUE;
  // Only a pointer can be cast to `T_raw *`. An array would decay.
  else if (!strong && isRaw && bare(inference.original).kind === 'pointer') want = UNCHECKED;
  cx.requestInferredType(inference, cx.require(offer, want));
}

/** `__builtin_types_compatible_p`. An array and a pointer differ whatever they hold, on every platform. */
function compare(node: Query, cx: Context): void {
  const [left, right] = node.typeNames as [TypeName, TypeName];
  const kinds = [left, right].map(({ type }) => bare(type).kind);
  if (kinds[0] !== kinds[1] && (kinds.includes('array') || kinds.includes('function'))) return;
  const apart = cx.differences(respell(left, cx), respell(right, cx));
  // If `respell` has just asked for a raw `typeof`, its new type is known only in the next round.
  if (node.value === 1n && !cx.isRoundVoid) requireBases(node, apart.flat(), cx);
}

/** A struct cannot be tested, so `if (T x = f())` becomes `if (T x = f(); value_T(x))`. */
function test({ first: close }: Query, variable: Expression, cx: Context): void {
  const strong = cx.strongOf(variable.type);
  if (!strong) return;
  const name = cx.editor.isInMacroBody(close) ? undefined : cx.editor.textOf(variable, close);
  const { before, after, purpose } = unwrapping(variable.type, strong, cx);
  if (name) cx.editor.replace(close, `; ${before}${name}${after})`, purpose);
  else if (variable.type.kind === 'inferred') cx.requestRawInference(variable.type.inference);
  else cx.requestBase(variable.type, 'shared-text');
}

/** A struct is as large and as aligned as its base. The other operators need the base itself. */
function measure({ operator, typeNames: [typeName], operand }: Query, cx: Context): void {
  const suitsStruct = operator === 'sizeof' || operator === 'alignof';
  if (!suitsStruct && typeName && cx.strongOf(typeName.type)) respell(typeName, cx);
  else if (operand) {
    // A sum that was promoted to `int` is a soft offer, so it stays raw.
    const inner = operand.kind === 'group' ? operand.operand : operand;
    const want = suitsStruct || operator === 'offsetof' ? ANY : RAW;
    cx.within({ constant: cx.constant && operator === 'offsetof' }, () => cx.rewrite(inner, want));
  }
}

export function query(node: Query, cx: Context): Offer {
  const [left, right] = node.typeNames;
  if (node.operator === 'compatible') compare(node, cx);
  else if (node.operator === 'redefined') requireBases(node, cx.differences(left!.type, right!.type).flat(), cx);
  else if (node.operator === 'tested') test(node, node.operand!, cx);
  else measure(node, cx);
  return fixed(node, node.type);
}

export function vaArg(node: VaArg, cx: Context): Offer {
  cx.rewrite(node.list, ANY);
  const pointed = cx.strongOf(pointeeOf(node.type) ?? node.type);
  if (cx.strongOf(node.type)) respell(node.typeName, cx);
  else if (pointed) allowAliasing(pointeeOf(node.type)!, cx);
  return fixed(node, cx.rawOf(node.type));
}

export function selection(node: Selection, cx: Context): Offer {
  const control = node.controlType
    ? respell(node.controlType, cx)
    : decayed(cx.within({ constant: false }, () => cx.rewrite(node.control, UNCHECKED)));
  const types = node.arms.map(({ typeName, value }, i) => {
    const named = typeName && respell(typeName, cx);
    if (named && i === node.chosen && !cx.isRoundVoid) requireBases(node, cx.differences(control, named).flat(), cx);
    // `_Generic(n, int: t) = 1` assigns to `t`, so an object stays an lvalue.
    return cx.rewrite(value, isObject(withoutGroups(value)) ? LVALUE : RAW);
  });
  return fixed(node, types[node.chosen ?? -1] ?? cx.rawOf(node.type));
}
