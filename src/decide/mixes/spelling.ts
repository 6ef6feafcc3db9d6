/** What the spelling of an expression says about its meaning, beyond its type. */
import type { Macro } from '../../c/lex/provenance.js';
import type { Access, Call, Expression, Site } from '../../c/syntax/syntax.js';
import { withoutGroups } from '../../c/syntax/walk.js';
import { migratedTypedef, referenced, structureOf } from '../../c/types/derive.js';
import { bare, type Enumeration, type Structure, type Typedef } from '../../c/types/types.js';
import { framesGiving } from '../frames.js';
import { wordsOf } from './widths.js';

interface Named {
  readonly name: string;
  readonly key: string;
  readonly enumeration?: Enumeration | undefined;
}

export function isPointer({ type }: Expression): boolean {
  return referenced(type) !== undefined;
}

/** Whether it calls `T_` or `value_T`, in any naming style. */
export function conversionIn({ callee, signature }: Call): 'wrap' | 'unwrap' | undefined {
  if (callee.kind !== 'name' || signature?.parameters.length !== 1) return undefined;
  const [taken, made] = [signature.parameters[0]!, signature.returns].map((type) => migratedTypedef(type)?.name);
  const [, stem, verb] = /^(.+?)_(value|from|)_?\d*$/.exec(callee.name) ?? [];
  const isOf = (type: string | undefined): boolean => type?.replace(/_([tT]|type)$/, '') === stem || type === stem;
  if (taken !== undefined && (callee.name.startsWith(`value_${taken}`) || (verb === 'value' && isOf(taken))))
    return 'unwrap';
  return made !== undefined && verb !== 'value' && isOf(made) ? 'wrap' : undefined;
}

/** Whether it is more than a sum, as `ms / 1000` is, and so may be in another unit. */
export function isScaled(value: Expression): boolean {
  const inner = withoutGroups(value);
  if (inner.kind !== 'binary') return false;
  return !'+-'.includes(inner.operator) || isScaled(inner.left) || isScaled(inner.right);
}

/** The macros that expand to exactly this expression, innermost first. `at` must be a token of their bodies. */
const macrosGiving = (node: Expression, at: number, site: Site): Macro[] =>
  framesGiving(node, site, at).flatMap((frame) => (frame.kind === 'body' ? frame.macro : []));

/** The project's macro or enumerator that the expression is. */
export function constantIn(node: Expression, site: Site): Named | undefined {
  if (node.value === undefined) return undefined;
  if (node.kind === 'name' && node.enumeration?.owned)
    return { name: node.name, key: node.name, enumeration: node.enumeration };
  const macro = macrosGiving(node, node.first, site).at(-1);
  if (macro?.file.owned && !macro.parameters) return { name: macro.name, key: String(macro.nameToken) };
  return node.kind === 'group' ? constantIn(node.operand, site) : undefined;
}

/** Whether it is all that a macro such as `#define PAGE_OF(address) ((address) >> 12)` expands to. */
export function convertsByMacro(node: Expression, site: Site): boolean {
  const inner = withoutGroups(node);
  if (inner.kind !== 'binary' || inner.operator === ',') return false;
  const at = inner.left.last + 1;
  const frame = site.excerpt.frames[at - site.excerpt.offset]!;
  return frame.kind === 'body' && !!frame.macro.parameters && macrosGiving(node, at, site).includes(frame.macro);
}

const structureBehind = ({ operand, arrow }: Access): Structure | undefined =>
  structureOf((arrow && referenced(operand.type)) || operand.type);

/** The variable or member that an array is, with a key that tells it from others of that name. */
export function nameOf(array: Expression, site: Site): Named | undefined {
  const node = withoutGroups(array);
  const type = bare(node.type);
  if (node.kind === 'name') {
    const scope = node.refers === 'automatic' ? site.excerpt.sources[0] : type.kind === 'array' && type.length;
    return { name: node.name, key: `${node.name} ${scope}` };
  }
  if (node.kind !== 'access' || typeof node.member !== 'object') return undefined;
  return { name: node.member.name!, key: `${structureBehind(node)?.brace}.${node.member.name}` };
}

/** Whether it is the `len` of a `struct { item *items; vec_size len; }`, whose items are not characters. */
export function isContainerSize(node: Access, { name }: Typedef): boolean {
  if (!/size|len|count/i.test(name) || !/^(?:s?size|len|length|count)$/.test(wordsOf(name).at(-1)!)) return false;
  return (structureBehind(node)?.members ?? []).some(({ type }) => {
    const item = bare(type).kind === 'pointer' ? bare(referenced(type)!) : undefined;
    return item !== undefined && (item.kind !== 'integer' || item.name !== 'char');
  });
}
