/**
 *     _Generic(t, T: 1); va_arg(ap, T);      _Generic(value_T(t), T_raw: 1); T_(va_arg(ap, T_raw));
 *
 * Whatever asks for an expression's type must get the answer that it got before.
 */
import { decayed, trackedTypedef } from '../src/c/types/derive.js';
import type { Expression, Query, Selection, TypeName, VaArg } from '../src/c/syntax/syntax.js';
import { bare, qualifiersOf } from '../src/c/types/types.js';
import type { Inference } from '../src/c/types/slot.js';
import type { CType } from '../src/c/types/types.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { isObject } from '../src/decide/order/effects.js';
import { keepBase } from './pointer-conversion.js';
import { ANY, fixed, LVALUE, RAW, UNCHECKED } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { differences, pointeeOf, qualifierText, rawOf, slotOf, strongOf, specifiedType } from '../src/decide/strong.js';

/** The base's name, to stand where the name of `type` stood; an alias may have brought qualifiers. */
export function rawName(type: CType, cx: Context): string | undefined {
  if (type.kind !== 'named') return undefined;
  const strong = type.typedef.tracked ? type.typedef : strongOf(type.typedef.type);
  if (!strong) return undefined;
  const alias = type.typedef === strong ? undefined : cx.rawAlias(type.typedef);
  if (alias) return alias;
  const brought = type.typedef === strong ? 0 : qualifiersOf(type.typedef.type) & ~qualifiersOf(strong.type);
  return qualifierText(brought) + cx.spelling(strong).raw;
}

function withRawSpecifiers(type: CType): CType {
  if (type.kind === 'pointer') return { ...type, to: withRawSpecifiers(type.to) };
  if (type.kind === 'array') return { ...type, of: withRawSpecifiers(type.of) };
  return type.kind === 'function' ? { ...type, returns: withRawSpecifiers(type.returns) } : rawOf(type);
}

export function respell(typeName: TypeName, cx: Context): CType {
  const specified = specifiedType(typeName.type);
  if (specified.kind === 'inferred') return (cx.findings.keepRaw(specified.inference), typeName.type);
  const name = rawName(specified, cx);
  if (!name || typeName.typedefAt === undefined) {
    if (strongOf(pointeeOf(specified) ?? specified)) cx.findings.demote(pointeeOf(specified) ?? specified, 'signature');
    return typeName.type;
  }
  const purpose = { kind: 'cast', type: trackedTypedef(specified)!.name, slot: slotOf(specified) } as const;
  cx.editor.replace(typeName.typedefAt, name, purpose);
  return withRawSpecifiers(typeName.type);
}

/** The operand of `typeof`, or the initialiser of `__auto_type`. */
export function infer(node: Expression, inference: Inference, cx: Context): void {
  const strong = strongOf(inference.original);
  const offer = cx.offer(node);
  if (strong && !cx.findings.isKeptRaw(inference) && !cx.editor.isInferredRaw(node))
    inference.type = cx.require(offer, { kind: 'any' });
  else if (strong) inference.type = cx.require(offer, offer.soft ? RAW : LVALUE);
  else {
    // A cast would make a pointer of an array.
    const mayCast = cx.findings.isKeptRaw(inference) && bare(inference.original).kind === 'pointer';
    inference.type = cx.require(offer, mayCast ? UNCHECKED : RAW);
  }
}

/** `__builtin_types_compatible_p`. An array and a pointer differ whatever they hold, on every platform. */
function compare(node: Query, cx: Context): void {
  const [left, right] = node.typeNames as [TypeName, TypeName];
  const kinds = [left, right].map(({ type }) => bare(type).kind);
  if (kinds[0] !== kinds[1] && (kinds.includes('array') || kinds.includes('function'))) return;
  const apart = differences(cx.respell(left), cx.respell(right));
  // What `typeof` stands for is known only in the next round.
  if (node.value === 1n && !cx.findings.isUnsettled()) keepBase(node, apart.flat(), cx);
}

export function query(node: Query, cx: Context): Offer {
  if (node.operator === 'compatible') compare(node, cx);
  if (node.operator === 'offsetof' && strongOf(node.typeNames[0]!.type)) cx.respell(node.typeNames[0]!);
  else if (node.operand) {
    // The struct is as large as its base, and whatever was promoted stays raw unless it is asked for.
    const operand = node.operand.kind === 'group' ? node.operand.operand : node.operand;
    cx.withConstant(cx.constant && node.operator === 'offsetof', () => cx.rewrite(operand, ANY));
  }
  return fixed(node, node.type);
}

export function vaArg(node: VaArg, cx: Context): Offer {
  cx.rewrite(node.list, ANY);
  const pointed = strongOf(pointeeOf(node.type) ?? node.type);
  if (strongOf(node.type)) cx.respell(node.typeName);
  else if (pointed) cx.findings.mayAlias(pointed);
  return fixed(node, rawOf(node.type));
}

export function selection(node: Selection, cx: Context): Offer {
  let control = node.control.type;
  cx.withConstant(false, () => (control = decayed(cx.rewrite(node.control, UNCHECKED))));
  const types = node.arms.map(({ typeName, value }, i) => {
    const named = typeName && cx.respell(typeName);
    if (named && i === node.chosen && !cx.findings.isUnsettled())
      keepBase(node, differences(control, named).flat(), cx);
    // A selection of an object is that object, and may be assigned to.
    return cx.rewrite(value, isObject(withoutGroups(value)) ? LVALUE : RAW);
  });
  return fixed(node, types[node.chosen ?? -1] ?? rawOf(node.type));
}
