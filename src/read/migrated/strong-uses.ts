/**
 * Finds where a typed name is only handed on as a value of its type, as in `t = LIMIT` or `eq_T(t, LIMIT)`. Migrated
 * code uses it in no other way. There it was converted before too, so it is read as it stands, and needs no edit.
 */
import type { Conditional, Expression, Initialiser, Item } from '../../c/syntax/syntax.js';
import { forEachIn } from '../../c/syntax/walk.js';
import { compatible, isArithmetic, migratedTypedef } from '../../c/types/derive.js';
import type { Platform } from '../../c/types/platform.js';
import { bare, type CType } from '../../c/types/types.js';
import { convert } from '../../c/typing/fold.js';
import { restorations } from './restoration.js';

/** The operands whose value an expression only passes on. */
function passedOnBy(node: Expression): Expression[] {
  if (node.kind === 'group') return [node.operand];
  if (node.kind === 'binary' && node.operator === ',') return [node.right];
  if (node.kind === 'conditional' && node.then) return [node.then, node.otherwise];
  return node.kind === 'statements' && node.result ? [node.result] : [];
}

/** The migrated type whose struct a compiler takes the expression for. */
export function strongTypeOf(node: Expression): string | undefined {
  const restoration = restorations.get(node);
  if (restoration?.kind === 'name') return restoration.strong && restoration.type;
  if (restoration?.kind === 'operation')
    return restoration.compiles && node.kind === 'call' ? migratedTypedef(node.signature!.returns)?.name : undefined;
  const [first, ...others] = passedOnBy(node).map(strongTypeOf);
  if (passedOnBy(node).length === 0) return migratedTypedef(node.type)?.name;
  return others.every((other) => other === first) ? first : undefined;
}

function undo(node: Expression, platform: Platform): void {
  const restoration = restorations.get(node);
  const operands = passedOnBy(node);
  for (const operand of operands) undo(operand, platform);
  const retype = (type: CType): void => void Object.assign(node, { type, value: undefined });
  if (restoration?.kind === 'name') {
    restoration.staysStrong = true;
    retype(restoration.strong!);
  } else if (restoration?.kind === 'operation' && node.kind === 'call') {
    // `t = HALF(DRIFT)` still depends on the type that `DRIFT` had.
    if (restoration.operands.some((operand) => holdsName(operand))) return;
    restorations.delete(node);
    retype(node.signature!.returns);
  } else if (operands.length > 0) {
    const [first, second] = operands;
    retype(second ? platform.common(first!.type, second.type) : first!.type);
  }
}

const holdsName = (node: Expression): boolean =>
  restorations.get(node)?.kind === 'name' || passedOnBy(node).some(holdsName);

const isRestored = (node: Expression): boolean =>
  (restorations.get(node)?.kind ?? 'conversion') !== 'conversion' || passedOnBy(node).some(isRestored);

/** Reads the expression as it stands, if that makes it a value of the type. */
export function keepStrong(node: Expression, type: string | undefined, platform: Platform): void {
  if (type !== undefined && isRestored(node) && strongTypeOf(node) === type) undo(node, platform);
}

export function forEachValue(whole: Initialiser | undefined, visit: (value: Expression, target: CType) => void): void {
  if (whole?.kind === 'value') visit(whole.expression, whole.target);
  else for (const element of whole?.elements ?? []) forEachValue(element, visit);
}

/** Visits each value that is converted as if by assignment: an argument, an initialiser, what is stored or returned. */
export function forEachConversion(item: Item, visit: (value: Expression, target: CType, by?: Expression) => void) {
  if (item.kind === 'declaration') for (const { initialiser } of item.declarators) forEachValue(initialiser, visit);
  else if (item.role === 'return') visit(item.expression, item.returns);
  forEachIn(item, (node) => {
    if (node.kind === 'assignment' && !node.operator) visit(node.right, node.left.type, node);
    else if (node.kind === 'compound-literal') forEachValue(node.initialiser, (value, to) => visit(value, to, node));
    else if (node.kind === 'call' && node.signature?.prototype)
      for (const [i, parameter] of node.signature.parameters.entries())
        if (node.arguments[i]) visit(node.arguments[i], parameter, node);
  });
}

/** In `c ? t : LIMIT` the name is as good as converted to the type, if the type holds it and `t` decides the result's type. */
function choosesAsStrong(node: Conditional, platform: Platform): boolean {
  const arms = passedOnBy(node);
  const [typed] = arms.filter((arm) => !isRestored(arm));
  if (!typed || !isArithmetic(bare(typed.type))) return false;
  const fits = ({ type, value }: Expression): boolean =>
    compatible(bare(type), bare(typed.type)) === true || (value !== undefined && convert(value, typed.type) === value);
  return arms.every(fits) && compatible(bare(node.type), platform.promoted(typed.type)) === true;
}

export function handOnStrong(item: Item, platform: Platform): void {
  const drop = (node: Expression): void => keepStrong(node, strongTypeOf(node), platform);
  if (item.kind === 'expression' && (item.role === 'discarded' || item.role === 'macro-body')) drop(item.expression);
  forEachConversion(item, (value, target, by) => {
    if (!by || restorations.get(by)?.kind !== 'operation') keepStrong(value, migratedTypedef(target)?.name, platform);
  });
  forEachIn(item, (node) => {
    if (node.kind === 'cast' && bare(node.type).kind === 'void') drop(node.operand);
    else if (node.kind === 'binary' && node.operator === ',') drop(node.left);
    else if (node.kind === 'conditional' && choosesAsStrong(node, platform)) drop(node);
  });
}
