/**
 *     T low : 3, full;      T_raw low : 3; T full;
 *     void f(T); void f(long n) {}      void f(T); void f(T n) {}
 *
 * A declaration changes only where it has to keep the base type, or to agree with another.
 */
import { pointerTo, trackedTypedef } from '../src/c/types/derive.js';
import type { Declaration, Declarator } from '../src/c/syntax/syntax.js';
import { differences } from '../src/decide/strong.js';
import { initialiser } from './initialiser.js';
import { keepBase } from './pointer-conversion.js';
import { RAW } from './support/model.js';
import type { Context } from './support/model.js';
import { infer, rawName } from './type-query.js';

function respellSpecifiers(node: Declaration, typedefAt: number, cx: Context): void {
  const { declarators, specifiers } = node;
  const kept = declarators.find(({ slot }) => slot?.raw && !slot.aligned);
  const name = kept && rawName(kept.specified, cx);
  if (!name) return;

  // The head of a `for` holds one declaration, so it cannot be split.
  if (node.context === 'for') for (const { specified } of declarators) cx.findings.demote(specified, kept.slot!.raw!);
  const type = trackedTypedef(kept.specified)!.name;
  declarators.forEach(({ slot, first }, i) => {
    const raw = slot?.raw !== undefined;
    const purpose = { kind: 'declaration', type, slot } as const;
    if (i === 0 && raw) cx.editor.replace(typedefAt, name, purpose);
    if (i === 0 || raw === (declarators[i - 1]!.slot?.raw !== undefined)) return;
    const words = [];
    for (let at = specifiers.first; at <= specifiers.last; at++)
      words.push(raw && at === typedefAt ? name : cx.editor.spelling(at));
    cx.editor.replace(first - 1, `; ${words.join(' ')} `, purpose);
  });
}

function align({ aligned, slot, specified }: Declarator, cx: Context): void {
  if (!aligned || slot!.raw) return;
  const type = trackedTypedef(specified)!.name;
  const purpose = { kind: 'declaration', type, slot } as const;
  cx.editor.remove({ first: aligned.first, last: aligned.last - 1 }, purpose);
  cx.editor.replace(aligned.last, type, purpose);
}

/** The compiler passes the variable's address to the function, where no cast can be put. */
function agreeWithCleanup(declarator: Declarator, cx: Context): void {
  for (const { calls } of declarator.attributes) {
    const [parameter] = calls?.parameters ?? [];
    if (parameter) keepBase(declarator, differences(pointerTo(declarator.type), parameter).flat(), cx);
  }
}

export function declaration(node: Declaration, cx: Context): void {
  align(node.declarators[0]!, cx);
  if (node.typedefAt !== undefined) respellSpecifiers(node, node.typedefAt, cx);
  for (const declarator of node.declarators) agreeWithCleanup(declarator, cx);
  for (const { initialiser: value, inference } of node.declarators) {
    if (!value) continue;
    if (inference && value.kind === 'value') infer(value.expression, inference, cx);
    else if (value.kind === 'value' && value.target.kind === 'unknown') cx.rewrite(value.expression, RAW);
    else initialiser(value, cx);
  }
}
