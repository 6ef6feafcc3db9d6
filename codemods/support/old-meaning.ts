/**
 * Writes a restored expression so that it means what it did before the migration. `src/read/migrated/restoration.ts`
 * explains those.
 *
 *     #define LIMIT T_(100)
 *     drift < LIMIT       =>  drift < LIMIT_raw
 *     t < LIMIT           =>  lt_T(t, LIMIT)
 */
import type { Access, Call } from '../../src/c/syntax/syntax.js';
import { compatible, isArithmetic } from '../../src/c/types/derive.js';
import { bare, type CType } from '../../src/c/types/types.js';
import { convert } from '../../src/c/typing/fold.js';
import { type Restoration, restorations } from '../../src/read/migrated/restoration.js';
import { type Context, fixed, type Offer, RAW, type Want, wanting } from './model.js';
import { calling } from './spelling.js';

type Of<Kind> = Extract<Restoration, { kind: Kind }>;

/** `(int)value_T(LIMIT)` saves declaring a twin for a library's constant, if the base holds the number. */
function readBack(node: Call, { type, strong }: Of<'name'>, cx: Context): boolean {
  const old = bare(node.type);
  if (!strong || !cx.mayCall) return false;
  const isSame = compatible(old, strong) === true;
  const survives = node.value !== undefined && convert(convert(node.value, strong), old) === node.value;
  if (!isSame && !(survives && isArithmetic(old))) return false;
  const { before, after } = calling(cx.names.spelling(type).unwrap);
  const affixes = isSame || !isArithmetic(old) ? { before, after } : { before: `((${old.name})${before}`, after: '))' };
  cx.editor.convert(node, { ...affixes, binds: 'enclosing', inward: false, purpose: { kind: 'unwrap', type } });
  return true;
}

function typedName(node: Call, restoration: Of<'name'>, cx: Context): Offer {
  const { type, strong, staysStrong, name } = restoration;
  const purpose = { kind: 'cast', type } as const;
  const isConstant = cx.constant;
  cx.rewrite(node.arguments[0]!, RAW);
  const settle = (want: Want): CType => {
    const isHandedOn =
      want.kind === 'type' ? cx.strongOf(want.type)?.name === type : staysStrong && want.kind === 'any';
    if (strong && isHandedOn && !isConstant && !cx.editor.isSealed(node)) return strong;
    const isReadBack = (): boolean => !isConstant && readBack(node, restoration, cx);
    // Another use of a macro's argument may need a constant.
    const prefersCall = name.lacksTwin && !cx.editor.isArgument(node);
    if (!(prefersCall && isReadBack()) && !cx.editor.useTwin(node, purpose) && !isReadBack())
      cx.editor.replace(node.first, name.isCast ? `(${cx.names.spelling(type).raw})` : '', purpose);
    return cx.rawOf(node.type);
  };
  return { node, type: node.type, settle };
}

/** Takes the migration out of this one expansion of the macro, which so gets a copy. */
function plainOperation(node: Call | Access, { type, operands }: Of<'operation'>, cx: Context): Offer {
  for (const operand of operands) cx.rewrite(operand, RAW);
  cx.editor.useTwin(node, { kind: 'cast', type });
  return fixed(node, cx.rawOf(node.type));
}

/** Undefined for an expression that is to be rewritten as it stands. */
export function oldMeaning(node: Call | Access, cx: Context): Offer | undefined {
  const restoration = restorations.get(node);
  if (restoration?.kind === 'name') return typedName(node as Call, restoration, cx);
  if (restoration?.kind !== 'operation') return undefined;
  const { isAlike, isKnown, isWritten, compiles, strong } = restoration;
  // Where it makes no difference, a plain argument is wrapped, and the macro needs no copy.
  const mayWrap = isAlike && strong !== undefined && cx.mayCall;
  if (node.kind === 'call') return mayWrap || !isWritten ? undefined : plainOperation(node, restoration, cx);
  if (!mayWrap || (isKnown && !compiles)) return plainOperation(node, restoration, cx);
  const settle = ({ kind }: Want): CType => {
    // Nothing can be stored in `T_(n).value`.
    if (!compiles && (kind === 'lvalue' || kind === 'any')) return plainOperation(node, restoration, cx).type;
    cx.rewrite(node.operand, wanting(strong));
    return cx.rawOf(strong);
  };
  return { node, type: cx.rawOf(node.type), settle };
}
