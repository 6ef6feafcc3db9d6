/**
 * A declaration changes only where it keeps its base type, or must agree with another of the same thing.
 *
 *     typedef int T;
 *     struct s { T low : 3, full; };  =>  struct s { T_raw low : 3; T full; };
 *     void f(T);
 *     void f(int n) {}                =>  void f(T n) {}
 */
import type { Declaration, Declarator } from '../src/c/syntax/syntax.js';
import { pointerTo, trackedTypedef } from '../src/c/types/derive.js';
import { initialiser } from './initialiser.js';
import { requireBases } from './pointer-conversion.js';
import { type Context, RAW } from './support/model.js';
import { infer, rawName } from './type-query.js';

function respellSpecifiers(node: Declaration, typedefAt: number, cx: Context): void {
  const { declarators, specifiers } = node;
  const kept = declarators.find(({ slot }) => cx.rawReason(slot) && !slot!.aligned);
  const name = kept && rawName(kept.specified, cx);
  if (!name) return;

  // The head of a `for` holds one declaration, so it cannot be split.
  if (node.context === 'for')
    for (const { specified } of declarators) cx.requestBase(specified, cx.rawReason(kept.slot)!);
  const type = trackedTypedef(kept.specified)!.name;
  declarators.forEach(({ slot, first }, i) => {
    const raw = cx.rawReason(slot) !== undefined;
    const purpose = { kind: 'declaration', type, slot } as const;
    if (i === 0 && raw) cx.editor.replace(typedefAt, name, purpose);
    if (i === 0 || raw === (cx.rawReason(declarators[i - 1]!.slot) !== undefined)) return;
    const words = [];
    for (let at = specifiers.first; at <= specifiers.last; at++)
      words.push(raw && at === typedefAt ? name : cx.editor.tokenText(at));
    cx.editor.replace(first - 1, `; ${words.join(' ')} `, purpose);
  });
}

function align({ aligned, slot, specified }: Declarator, cx: Context): void {
  if (!aligned || cx.rawReason(slot)) return;
  const type = trackedTypedef(specified)!.name;
  const purpose = { kind: 'declaration', type, slot } as const;
  cx.editor.remove({ first: aligned.first, last: aligned.last - 1 }, purpose);
  cx.editor.replace(aligned.last, type, purpose);
}

/** With `T t __attribute__((cleanup(done)))` the compiler calls `done(&t)`, where no cast can be put. */
function agreeWithCleanup(declarator: Declarator, cx: Context): void {
  for (const { calls } of declarator.attributes) {
    const [parameter] = calls?.parameters ?? [];
    if (parameter) requireBases(declarator, cx.differences(pointerTo(declarator.type), parameter).flat(), cx);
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
