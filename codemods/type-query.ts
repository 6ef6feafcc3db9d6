/**
 *     _Generic(t, T: 1); va_arg(ap, T);      _Generic(value_T(t), T_raw: 1); T_(va_arg(ap, T_raw));
 *
 * Whatever asks for an expression's type must get the answer that it got before.
 */
import { trackedTypedef } from '../src/check/derive.js';
import type { Expression, Query, Selection, TypeName, VaArg } from '../src/check/syntax.js';
import { qualifiersOf } from '../src/check/types.js';
import type { CType, Inference } from '../src/check/types.js';
import { ANY, fixed, LVALUE, RAW, UNCHECKED } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { pointeeOf, qualifierText, rawOf, slotOf, strongOf, specifiedType } from '../src/decide/strong.js';

/** The base's name, to stand where the name of `type` stood; an alias may have brought qualifiers. */
export function rawName(type: CType, cx: Context): string | undefined {
  if (type.kind !== 'named') return undefined;
  const strong = type.typedef.tracked ? type.typedef : strongOf(type.typedef.type);
  if (!strong) return undefined;
  const brought = type.typedef === strong ? 0 : qualifiersOf(type.typedef.type) & ~qualifiersOf(strong.type);
  return qualifierText(brought) + cx.spelling(strong).raw;
}

export function respell(typeName: TypeName, cx: Context): void {
  const specified = specifiedType(typeName.type);
  if (specified.kind === 'inferred') return cx.findings.keepRaw(specified.inference);
  const name = rawName(specified, cx);
  if (name && typeName.typedefAt !== undefined)
    cx.editor.replace(typeName.typedefAt, name, {
      kind: 'cast',
      type: trackedTypedef(specified)!.name,
      slot: slotOf(specified),
    });
  else if (strongOf(pointeeOf(specified) ?? specified))
    cx.findings.demote(pointeeOf(specified) ?? specified, 'signature');
}

/** The operand of `typeof`, or the initialiser of `__auto_type`. */
export function infer(node: Expression, inference: Inference, cx: Context): void {
  const strong = strongOf(inference.original);
  const offer = cx.offer(node);
  if (strong && !cx.findings.isKeptRaw(inference)) inference.type = cx.require(offer, { kind: 'any' });
  else if (strong) inference.type = cx.require(offer, offer.soft ? RAW : LVALUE);
  else inference.type = cx.require(offer, cx.findings.isKeptRaw(inference) ? UNCHECKED : RAW);
}

export function query(node: Query, cx: Context): Offer {
  if (node.operator === 'compatible') for (const typeName of node.typeNames) cx.respell(typeName);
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
  cx.withConstant(false, () => cx.rewrite(node.control, UNCHECKED));
  const types = node.arms.map(({ typeName, value }) => {
    if (typeName) cx.respell(typeName);
    return cx.rewrite(value, RAW);
  });
  return fixed(node, types[node.chosen ?? -1] ?? rawOf(node.type));
}
