/**
 * An argument is converted to its parameter's type. A struct that is passed through `...` would compile without a
 * warning, so whatever no prototype checks goes raw.
 *
 *     typedef int T;
 *     void set(T t) {}
 *     int scanf(const char *, ...);
 *     void f(T t) {
 *       set(5);           =>  set(T_(5));
 *       scanf("%d", &t);  =>  scanf("%d", &t.value);
 *     }
 */
import type { Call, Expression } from '../src/c/syntax/syntax.js';
import { isConstantVariable, operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { unqualified } from '../src/c/types/derive.js';
import { bare, type CType, type Typedef } from '../src/c/types/types.js';
import { isObject } from '../src/decide/order/effects.js';
import { pointeeOf } from '../src/decide/strong.js';
import { passInItsTurn } from './conversion.js';
import { requireBases } from './pointer-conversion.js';
import { oldMeaning } from './support/old-meaning.js';
import { hasBaseOf } from './support/exactness.js';
import { ANY, type Context, fixed, type Offer, RAW, UNCHECKED, type Want, wanting } from './support/model.js';

/** `va_start(ap, t)` takes a parameter's name, and not its value. */
const VA_START = /^__builtin_(c23_)?va_start$/;
/** In `__atomic_store_n(&p, q, 0)` the other arguments must keep the type of the object that the first points to. */
const ATOMIC_BUILTIN = /^__(atomic|sync|c11_atomic)_/;

/** These builtins do not evaluate their argument, and would take a call of `value_T` for a side effect. */
const INSPECTS = /^(__assume|__builtin_(assume|constant_p|(dynamic_)?object_size))$/;

/** `printf("%p", (void *)handler)` only shows the address, so `handler` may change its signature. */
const PRINTER = /printf|log|trace/i;

function functionBehindCasts(node: Expression, cx: Context): Expression | undefined {
  while (node.kind === 'group' || (node.kind === 'cast' && !cx.strongOf(node.type))) node = node.operand;
  const pointee = pointeeOf(node.type);
  return pointee && bare(pointee).kind === 'function' ? node : undefined;
}

function uncheckedWant(name: string, first: Expression, cx: Context): Want {
  if (VA_START.test(name)) return ANY;
  const object = pointeeOf(first.type);
  return ATOMIC_BUILTIN.test(name) && object && !cx.strongOf(object) && pointeeOf(object) ? RAW : UNCHECKED;
}

/** Compilers check a format that is held in a `const` variable, but cannot see it inside a struct, and then warn. */
function keepFormat(call: Call, index: number, value: Expression, cx: Context): void {
  const node = withoutGroups(value);
  if (node.kind === 'conditional') for (const arm of operandsOf(node).slice(-2)) keepFormat(call, index, arm, cx);
  const text = cx.strongOf(node.type) && pointeeOf(node.type);
  if (text && bare(text).kind === 'integer' && isConstantVariable(node, cx.site) && cx.mayBeFormat(call, index))
    cx.requestBase(node.type, 'constant');
}

/** The `t` of `(f(), (T)t)`: the expression that the value is copied from. */
function sourceOf(value: Expression, cx: Context): Expression {
  const node = withoutGroups(value);
  if (node.kind === 'binary' && node.operator === ',') return sourceOf(node.right, cx);
  return node.kind === 'cast' && cx.strongOf(node.type) ? sourceOf(node.operand, cx) : node;
}

/** In `f(t, change())` a scalar `t` is read in its turn, but a struct only after all the other arguments. */
function passChecked(node: Call, argument: Expression, parameter: CType, cx: Context): void {
  const source = sourceOf(argument, cx);
  const isReadLate =
    cx.isFresh(source.type) &&
    cx.isFresh(parameter) &&
    bare(parameter).kind !== 'record' &&
    isObject(source) &&
    node.arguments.some((other) => other !== argument && cx.effects.changes(other, source));
  if (isReadLate) passInItsTurn(argument, parameter, cx);
  else cx.rewrite(argument, wanting(parameter));
}

/** New code may write `case RGB(1, 2):`, where an earlier run has turned the macro's cast into a call of `T_`. */
function untyped(node: Call, strong: Typedef, cx: Context): Offer {
  const [operand] = node.arguments as [Expression];
  const isCast = operand.kind === 'cast' && hasBaseOf(operand.type, strong);
  cx.editor.replace(node.first, isCast ? '' : `(${cx.spelling(strong).raw})`, { kind: 'cast', type: strong.name });
  cx.rewrite(operand, RAW);
  return fixed(node, cx.rawOf(node.type));
}

export function call(node: Call, cx: Context): Offer {
  const restored = oldMeaning(node, cx);
  if (restored) return restored;
  cx.rewrite(node.callee, RAW);
  const { signature } = node;
  const name = node.callee.kind === 'name' ? node.callee.name : '';
  const owner = cx.names.generated.get(name);
  // A restored node has the type that it had before the migration.
  const result = owner && signature ? unqualified(signature.returns) : node.type;
  const made = cx.strongOf(result);
  const isWrap =
    made && node.arguments.length === 1 && [cx.spelling(made).wrap, cx.spelling(made).wrapOfName].includes(name);
  if (isWrap && cx.constant && cx.editor.isInMacroBody(node.first)) return untyped(node, made, cx);
  // An earlier run's `T_(U)` goes on taking a raw value, even if this run migrates `U`.
  const meant = (type: CType): CType => (owner && cx.strongOf(type)?.name !== owner ? cx.rawOf(type) : type);
  const parameters = signature?.prototype && !VA_START.test(name) ? signature.parameters.map(meant) : [];
  const pass = (argument: Expression, i: number): void => {
    const parameter = parameters[i];
    const checked = parameter && bare(parameter).kind !== 'unknown';
    const printed = !checked && PRINTER.test(name) ? functionBehindCasts(argument, cx) : undefined;
    if (printed) cx.rewrite(printed, RAW);
    else if (checked) passChecked(node, argument, parameter, cx);
    else cx.rewrite(argument, uncheckedWant(name, node.arguments[0]!, cx));
  };
  node.arguments.forEach((argument, i) => keepFormat(node, i, argument, cx));
  for (const [i, argument] of node.arguments.entries())
    if (INSPECTS.test(name) || cx.isMeasured(argument)) cx.within({ callFree: true }, () => pass(argument, i));
    else pass(argument, i);
  return fixed(node, signature ? meant(result) : cx.rawOf(node.type));
}

/** Nothing may be put around a `musttail` call, so its signature must stay that of the calling function. */
export function tailCall(returned: Expression, caller: CType, cx: Context): void {
  const node = withoutGroups(returned);
  if (node.kind === 'call' && node.signature) requireBases(node, cx.differences(caller, node.signature).flat(), cx);
}
