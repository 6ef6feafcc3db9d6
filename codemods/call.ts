/**
 *     set(5); scanf("%f", &t);      set(T_(5)); scanf("%f", &t.value);
 *
 * A struct passed through `...` compiles without a word, so whatever no prototype checks goes raw.
 */
import type { Call, Expression } from '../src/check/syntax.js';
import { bare } from '../src/check/types.js';
import type { CType } from '../src/check/types.js';
import { ANY, fixed, RAW, UNCHECKED, wanting } from './support/model.js';
import type { Context, Offer, Want } from './support/model.js';
import { pointeeOf, rawOf, strongOf } from '../src/decide/strong.js';

/** These take a parameter's name, not its value. */
const VA_START = /^__builtin_(c23_)?va_start$/;
/** Their first argument points to an object, and decides the type of the others. */
const ATOMIC_BUILTIN = /^__(atomic|sync|c11_atomic)_/;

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

export function call(node: Call, cx: Context): Offer {
  cx.rewrite(node.callee, RAW);
  const { signature } = node;
  const name = node.callee.kind === 'name' ? node.callee.name : '';
  const owner = cx.ownerOf(name);
  // A block's base is raw, even while it still spells a type that this run migrates.
  const meant = (type: CType): CType => (owner && strongOf(type)?.name !== owner ? rawOf(type) : type);
  const parameters = signature?.prototype && !VA_START.test(name) ? signature.parameters.map(meant) : [];
  node.arguments.forEach((argument, i) => {
    const parameter = parameters[i];
    const checked = parameter && bare(parameter).kind !== 'unknown';
    const printed = !checked && PRINTER.test(name) ? functionBehindCasts(argument) : undefined;
    if (printed) cx.rewrite(printed, RAW);
    else cx.rewrite(argument, checked ? wanting(parameter) : uncheckedWant(name, node.arguments[0]!));
  });
  return fixed(node, signature ? meant(node.type) : rawOf(node.type));
}
