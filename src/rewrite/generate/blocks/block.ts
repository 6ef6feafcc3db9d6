/**
 * The text of one type's block, as a list of parts. A block may have two forms, of which a switch chooses one: the
 * scalar form, and a struct with functions.
 */
import { type Idiom, type Operation, isUnary } from '../../../../codemods/support/spelling.js';
import { spellRole } from '../../../decide/roles/model.js';
import { roleMarker } from '../../../project/files/markers.js';
import type { Names, NameKind } from '../blueprints/names.js';
import { isComparison } from '../kinds.js';
import { idiomLine } from './idioms.js';
import {
  applied,
  type Block,
  formMacrosOf,
  markMacrosUsed,
  markUsed,
  operationsOf,
  type Part,
  part,
  when,
} from './parts.js';
import { INLINE, inlinePreamble, MAY_ALIAS, MAY_ALIAS_PREAMBLE, type Preamble } from './preamble.js';
import { scalarForm } from './scalar-form.js';
import { type Switch, switchLine } from './switch.js';

const ALLOW_FLOAT_EQUAL = ['#pragma GCC diagnostic push', '#pragma GCC diagnostic ignored "-Wfloat-equal"'];
const RESTORE_WARNINGS = ['#ifdef __GNUC__', '#pragma GCC diagnostic pop', '#endif'];

export function partsOf(block: Block): Part[] {
  const { names, kind, role, guarded, baseDeclaration, scalar } = block;
  const guard = [`#ifndef ${names.guard}`, `#define ${names.guard}`, ...markUsed(block, ['guard'])];
  const rawType = when(
    block.raw && block.base !== names.raw,
    part('raw', `typedef ${qualified(block, block.base)} ${names.raw};`),
  );
  const bothForms = (scalar: Switch): Part[] => [
    ...rawType,
    part('if', switchLine(scalar, names.type)),
    ...scalarForm(block),
    part('else', '#else'),
    ...structType(block),
    { lines: formMacros(block) },
    ...functions(block),
    { lines: ['#endif', ...markUsed(block, formMacrosOf(kind))] },
  ];
  return [
    ...(role ? [{ lines: [roleMarker(spellRole(role))] }] : []),
    ...when(guarded, part('guard', ...guard)),
    ...when(scalar !== undefined, { lines: sharedByBothForms(block) }),
    ...(scalar && block.namesEnum ? [enumName(block, scalar)] : []),
    ...when(baseDeclaration !== undefined, part(block.qualifiers ? 'base' : 'raw', baseDeclaration!)),
    ...(scalar ? bothForms(scalar) : [...structType(block), ...rawType, ...functions(block)]),
    { lines: roleMacros(block) },
    ...block.idioms.map((idiom) => idiomPart(block, idiom)),
    ...when(guarded, part('guard end', '#endif')),
  ];
}

/** The macros that the block must define for itself. */
export function preambleOf({ kind, mayAlias, inherited }: Block): Preamble[] {
  const needed: Preamble[] = [
    ...(kind === 'array' ? [] : ([INLINE] as const)),
    ...(mayAlias ? ([MAY_ALIAS] as const) : []),
  ];
  return needed.filter((macro) => !inherited.includes(macro));
}

/** Each type has a switch of its own, so a later block can rely only on what stands before this one's. */
function sharedByBothForms(block: Block): string[] {
  const macros = preambleOf(block);
  const lines = macros.flatMap((macro) => (macro === INLINE ? inlinePreamble() : MAY_ALIAS_PREAMBLE));
  return [...lines, ...markMacrosUsed(block, macros)];
}

/** A block with one form defines each macro where it first needs it. */
const definesLate = (block: Block, macro: Preamble): boolean => !block.scalar && preambleOf(block).includes(macro);

/**
 * Makes `typedef enum T_raw { A } T_raw;` declare `T` in scalar form. Code that is not migrated may spell that tag, and
 * C++ mangles an enum by its tag, or else by its first typedef name.
 */
const enumName = ({ names }: Block, scalar: Switch): Part =>
  part('enum name', switchLine(scalar, names.type), `#define ${names.raw} ${names.type}`, '#endif');

/**
 * The operations of a role, such as `#define diff_T(a, b) D_(value_T(a) - value_T(b))`. They are macros, so a point
 * may be declared before its difference, and a factor may be of any type. Their conversions check the operands.
 */
function roleMacros(block: Block): string[] {
  const { names, role, difference } = block;
  const { a, b } = block.locals;
  const define = (name: NameKind, result: Names, operator: string, right: string): string =>
    `#define ${names[name]}(${a}, ${b}) ${result.wrap}(${names.unwrap}(${a}) ${operator} ${right}(${b}))`;
  if (role?.kind === 'quantity') return [define('scale', names, '*', ''), ...markUsed(block, ['scale'])];
  if (!difference) return [];
  return [
    define('add', names, '+', difference.unwrap),
    define('sub', names, '-', difference.unwrap),
    define('diff', difference, '-', names.unwrap),
    ...markUsed(block, ['add', 'sub', 'diff']),
  ];
}

function idiomPart(block: Block, idiom: Idiom): Part {
  const line = idiomLine(
    idiom,
    { ...block, switchable: block.scalar !== undefined },
    `${INLINE} ${valueType(block)}`,
    valueType(block),
  );
  return part(idiom, line, ...markUsed(block, line.startsWith('#') ? [idiom] : []));
}

const qualified = ({ qualifiers }: Block, type: string): string => (qualifiers ? `${qualifiers} ${type}` : type);

/** Functions take and return the struct without qualifiers, which mean nothing on a value. */
const valueType = ({ names, qualifiers }: Block): string => (qualifiers ? names.plain : names.type);

function structType(block: Block): Part[] {
  const { names, mayAlias } = block;
  const keyword = mayAlias ? `struct ${MAY_ALIAS}` : 'struct';
  return [
    ...when(definesLate(block, MAY_ALIAS), { lines: MAY_ALIAS_PREAMBLE }),
    part('struct', `typedef ${keyword} { ${block.base} ${names.field}; } ${valueType(block)};`),
    ...when(block.qualifiers !== '', part('qualified', `typedef ${qualified(block, names.plain)} ${names.type};`)),
  ];
}

function functions(block: Block): Part[] {
  if (block.kind === 'array') return [];
  const { names, base } = block;
  const { a, v, r } = block.locals;
  const type = valueType(block);
  const floating = block.kind === 'floating' || block.kind === 'complex';
  const fill = block.unassignable ? `${type} ${r} = { ${v} };` : `${type} ${r}; ${r}.${names.field} = ${v};`;
  return [
    ...(definesLate(block, INLINE)
      ? [{ lines: inlinePreamble(floating ? ALLOW_FLOAT_EQUAL : []) }]
      : when(floating, { lines: ['#ifdef __GNUC__', ...ALLOW_FLOAT_EQUAL, '#endif'] })),
    part('wrap', `${INLINE} ${type} ${names.wrap}(${base} ${v}) { ${fill} return ${r}; }`),
    part('unwrap', `${INLINE} ${base} ${names.unwrap}(${type} ${a}) { return ${a}.${names.field}; }`),
    ...when(
      block.typed,
      part('typed', `${INLINE} ${type} ${names.typed}(${base} ${v}) { return ${names.wrap}(${v}); }`),
    ),
    ...operationsOf(block).map((operation) => part(operation, operationFunction(block, operation))),
    ...when(floating, { lines: RESTORE_WARNINGS }),
  ];
}

/** Compilers warn of a product or a shift that is cast to `_Bool`. */
const converted = (block: Block, result: string): string =>
  block.kind === 'boolean' ? `(${result}) != 0` : `(${block.base})(${result})`;

/** Whether the base is not promoted in any configuration, so that a result needs no cast. */
const isOwnPromotion = (base: string): boolean => /^((un)?signed|int|long|float|double| )+$/.test(base);

function operationFunction(block: Block, operation: Operation): string {
  const { names } = block;
  const { a, b } = block.locals;
  const type = valueType(block);
  const head = `${names[operation]}(${type} ${a}${isUnary(operation) ? '' : `, ${type} ${b}`})`;
  const result = applied(operation, `${a}.${names.field}`, `${b}.${names.field}`);
  if (isComparison(operation)) return `${INLINE} int ${head} { return ${result}; }`;
  return `${INLINE} ${type} ${head} { return ${names.wrap}(${isOwnPromotion(block.base) ? result : converted(block, result)}); }`;
}

function formMacros({ names, kind, locals: { a, v } }: Block): string[] {
  const bodies: Partial<Record<NameKind, string>> = {
    member: `(${a}) ((${a}).${names.field})`,
    initialiser: `(${v}) { ${v} }`,
    open: ' {',
    close: ' }',
    literal: `(${v}) ((${names.type}){ ${v} })`,
  };
  return formMacrosOf(kind).map((name) => `#define ${names[name]}${bodies[name]!}`);
}

/** The lines of a part that is added to an existing block. A scalar macro must then be marked as used by itself. */
export function addedLines(block: Block, { key, lines }: Part): readonly string[] {
  return key?.startsWith('scalar ') ? [...lines, ...markUsed(block, [key.slice('scalar '.length) as NameKind])] : lines;
}
