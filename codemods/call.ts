/**
 *     set(5); scanf("%f", &t);      set(T_(5)); scanf("%f", &t.value);
 *
 * A struct passed through `...` compiles without a word, so whatever no prototype checks goes raw.
 */
import type { Call, Expression } from '../src/c/syntax/syntax.js';
import { bare } from '../src/c/types/types.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import { isConstantVariable, operandsOf, withoutGroups } from '../src/c/syntax/walk.js';
import { isObject } from '../src/decide/order/effects.js';
import { convert } from './conversion.js';
import { keepBase } from './pointer-conversion.js';
import { ANY, fixed, LVALUE, RAW, UNCHECKED, wanting } from './support/model.js';
import type { Context, Offer, Want } from './support/model.js';
import { differences, isFresh, pointeeOf, rawOf, strongOf } from '../src/decide/strong.js';

/** These take a parameter's name, not its value. */
const VA_START = /^__builtin_(c23_)?va_start$/;
/** Their first argument points to an object, and decides the type of the others. */
const ATOMIC_BUILTIN = /^__(atomic|sync|c11_atomic)_/;

/** These look at their argument without evaluating it, and a call would pass for a side effect. */
const INSPECTS = /^(__assume|__builtin_(assume|constant_p|(dynamic_)?object_size))$/;
const FORMATS = /printf|scanf|strftime/;

/** These only show the address of a function, which therefore need not keep its signature. */
const PRINTER = /printf|log|trace/i;

function functionBehindCasts(node: Expression): Expression | undefined {
  while (node.kind === 'group' || (node.kind === 'cast' && !strongOf(node.type))) node = node.operand;
  const pointee = pointeeOf(node.type);
  return pointee && bare(pointee).kind === 'function' ? node : undefined;
}

function uncheckedWant(name: string, first: Expression): Want {
  if (VA_START.test(name)) return ANY;
  const object = pointeeOf(first.type);
  return ATOMIC_BUILTIN.test(name) && object && !strongOf(object) && pointeeOf(object) ? RAW : UNCHECKED;
}

/** Compilers check a format through a `const` pointer, and warn of one that they cannot see. */
function keepFormat(argument: Expression, cx: Context): void {
  const node = withoutGroups(argument);
  if (node.kind === 'conditional') for (const arm of operandsOf(node).slice(-2)) keepFormat(arm, cx);
  const text = pointeeOf(node.type);
  if (text && bare(text).kind === 'integer' && isConstantVariable(node, cx.site))
    cx.findings.demote(node.type, 'constant');
}

/** What a value is handed on from. */
function sourceOf(value: Expression): Expression {
  const node = withoutGroups(value);
  if (node.kind === 'binary' && node.operator === ',') return sourceOf(node.right);
  return node.kind === 'cast' && strongOf(node.type) ? sourceOf(node.operand) : node;
}

/** A scalar argument is read in its turn, but a struct only when all the others have been evaluated. */
function passChecked(node: Call, argument: Expression, parameter: CType, cx: Context): void {
  const source = sourceOf(argument);
  const isReadLate =
    isFresh(source.type) &&
    isFresh(parameter) &&
    bare(parameter).kind !== 'record' &&
    isObject(source) &&
    node.arguments.some((other) => other !== argument && cx.findings.effects.changes(other, source));
  if (isReadLate) convert(argument, cx.rewrite(argument, LVALUE), wanting(parameter), cx);
  else cx.rewrite(argument, wanting(parameter));
}

/** New code may use a constant that an earlier run typed, where no call can stand. */
function untyped(node: Call, strong: Typedef, cx: Context): Offer {
  const purpose = { kind: 'cast', type: strong.name } as const;
  if (!cx.editor.useTwin(node, purpose)) cx.editor.replace(node.first, `(${cx.spelling(strong).raw})`, purpose);
  return fixed(node, rawOf(node.type));
}

export function call(node: Call, cx: Context): Offer {
  cx.rewrite(node.callee, RAW);
  const { signature } = node;
  const name = node.callee.kind === 'name' ? node.callee.name : '';
  const owner = cx.ownerOf(name);
  const made = strongOf(node.type);
  if (made && cx.constant && name === cx.spelling(made).wrap && cx.editor.isInMacroBody(node.first))
    return untyped(node, made, cx);
  // A block's base is raw, even while it still spells a type that this run migrates.
  const meant = (type: CType): CType => (owner && strongOf(type)?.name !== owner ? rawOf(type) : type);
  const parameters = signature?.prototype && !VA_START.test(name) ? signature.parameters.map(meant) : [];
  const pass = (argument: Expression, i: number): void => {
    const parameter = parameters[i];
    const checked = parameter && bare(parameter).kind !== 'unknown';
    const printed = !checked && PRINTER.test(name) ? functionBehindCasts(argument) : undefined;
    if (printed) cx.rewrite(printed, RAW);
    else if (checked) passChecked(node, argument, parameter, cx);
    else cx.rewrite(argument, uncheckedWant(name, node.arguments[0]!));
  };
  if (signature?.variadic || FORMATS.test(name))
    for (const named of node.arguments.slice(0, parameters.length)) keepFormat(named, cx);
  if (INSPECTS.test(name)) cx.withoutCalls(() => node.arguments.forEach(pass));
  else node.arguments.forEach(pass);
  return fixed(node, signature ? meant(node.type) : rawOf(node.type));
}

/** A call that must be a jump stays bare, so its signature must be that of the function that makes it. */
export function tailCall(returned: Expression, caller: CType, cx: Context): void {
  const node = withoutGroups(returned);
  if (node.kind === 'call' && node.signature) keepBase(node, differences(caller, node.signature).flat(), cx);
}
