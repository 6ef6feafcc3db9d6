/**
 * The text of one type's block, as a list of parts. A switchable block has two forms: under `#ifdef STRONGIFY_SCALAR`
 * the type is its base and its operations are macros, and otherwise it is a struct with functions.
 */
import { type Idiom, type Operation, isUnary, OPERATIONS, OPERATORS } from '../../../../codemods/support/spelling.js';
import { type Role, spellRole } from '../../../decide/roles/model.js';
import { roleMarker } from '../../../project/files/markers.js';
import { idiomLine } from './idioms.js';
import { isComparison, type BaseKind } from '../kinds.js';
import type { Locals, Names, NameKind } from '../blueprints/names.js';

export const SCALAR_SWITCH = 'STRONGIFY_SCALAR';
export const INLINE = 'STRONGIFY_INLINE';
export const MAY_ALIAS = 'STRONGIFY_MAY_ALIAS';

export interface Block {
  readonly names: Names;
  readonly locals: Locals;
  readonly kind: BaseKind;
  readonly role: Role | undefined;
  /** The names of the type by which two points differ. */
  readonly difference: Names | undefined;
  /** How the member's type is spelled: type specifiers, without qualifiers. */
  readonly base: string;
  /** The typedef that gives `base` its name, if the block holds it. */
  readonly baseDeclaration: string | undefined;
  /** `const`, `volatile` or a macro for them; empty if there is none. */
  readonly qualifiers: string;
  /** Whether the base has a `const` member, and so can be initialised but not assigned. */
  readonly unassignable: boolean;
  readonly operations: ReadonlySet<Operation>;
  readonly idioms: readonly Idiom[];
  readonly raw: boolean;
  readonly mayAlias: boolean;
  readonly switchable: boolean;
  /** Whether one unit may meet the block twice. */
  readonly guarded: boolean;
  /** Whether it stands in a file that is compiled, where an unused macro draws a warning. */
  readonly inMainFile: boolean;
}

/** Names a part that a later run can find in a block, or add to it. */
export type Key = NameKind | `scalar ${NameKind}` | 'struct' | 'qualified' | 'may-alias' | 'switch' | 'guard end';

interface Part {
  readonly key?: Key;
  readonly lines: readonly string[];
}

const part = (key: Key, ...lines: string[]): Part => ({ key, lines });
const when = (condition: boolean, ...parts: Part[]): Part[] => (condition ? parts : []);

/**
 * C89 has no `inline`, plain `inline` does not link without optimisation, and Clang warns of an unused
 * `static inline` in a source file. A macro may be defined again with the same body, so this needs no guard.
 */
export function inlinePrelude(gnuOnly: readonly string[] = []): string[] {
  return [
    '#ifdef __GNUC__',
    `#define ${INLINE} static __inline__ __attribute__((__unused__))`,
    ...gnuOnly,
    '#elif defined(__cplusplus) || __STDC_VERSION__ >= 199901L',
    `#define ${INLINE} static inline`,
    '#else',
    `#define ${INLINE} static`,
    '#endif',
  ];
}

export const MAY_ALIAS_PRELUDE = [
  '#ifdef __GNUC__',
  `#define ${MAY_ALIAS} __attribute__((__may_alias__))`,
  '#else',
  `#define ${MAY_ALIAS}`,
  '#endif',
];

const ALLOW_FLOAT_EQUAL = ['#pragma GCC diagnostic push', '#pragma GCC diagnostic ignored "-Wfloat-equal"'];
const RESTORE_WARNINGS = ['#ifdef __GNUC__', '#pragma GCC diagnostic pop', '#endif'];

export function partsOf(block: Block): Part[] {
  const { names, kind, role, guarded, baseDeclaration } = block;
  const guard = [`#ifndef ${names.guard}`, `#define ${names.guard}`, ...markUsed(block, ['guard'])];
  const rawType = when(
    block.raw && block.base !== names.raw,
    part('raw', `typedef ${qualified(block, block.base)} ${names.raw};`),
  );
  const bothForms = (): Part[] => [
    ...rawType,
    { lines: [`#ifdef ${SCALAR_SWITCH}`] },
    ...scalarForm(block),
    part('switch', '#else'),
    ...structType(block),
    { lines: formMacros(block, 'struct') },
    ...functions(block),
    { lines: ['#endif', ...markUsed(block, formMacrosOf(kind))] },
  ];
  return [
    ...(role ? [{ lines: [roleMarker(spellRole(role))] }] : []),
    ...when(guarded, part('guard', ...guard)),
    ...when(baseDeclaration !== undefined, part(block.qualifiers ? 'base' : 'raw', baseDeclaration!)),
    ...(block.switchable ? bothForms() : [...structType(block), ...rawType, ...functions(block)]),
    { lines: roleMacros(block) },
    ...block.idioms.map((idiom) => idiomPart(block, idiom)),
    ...when(guarded, part('guard end', '#endif')),
  ];
}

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
  const line = idiomLine(idiom, block, `${INLINE} ${valueType(block)}`, valueType(block));
  return part(idiom, line, ...markUsed(block, line.startsWith('#') ? [idiom] : []));
}

const qualified = ({ qualifiers }: Block, type: string): string => (qualifiers ? `${qualifiers} ${type}` : type);

/** Functions take and return the struct without qualifiers, which mean nothing on a value. */
const valueType = ({ names, qualifiers }: Block): string => (qualifiers ? names.plain : names.type);

/** `#if defined(NAME)` counts as a use of the macro, which keeps `-Wunused-macros` quiet. */
function markUsed({ names, inMainFile }: Block, macros: readonly NameKind[]): string[] {
  if (!inMainFile || macros.length === 0) return [];
  return [`#if ${macros.map((name) => `defined(${names[name]})`).join(' && ')}`, '#endif /* for -Wunused-macros */'];
}

function structType(block: Block): Part[] {
  const { names, mayAlias } = block;
  const keyword = mayAlias ? `struct ${MAY_ALIAS}` : 'struct';
  return [
    ...when(mayAlias, part('may-alias', ...MAY_ALIAS_PRELUDE)),
    part('struct', `typedef ${keyword} { ${block.base} ${names.field}; } ${valueType(block)};`),
    ...when(block.qualifiers !== '', part('qualified', `typedef ${qualified(block, names.plain)} ${names.type};`)),
  ];
}

const operationsOf = (block: Block): Operation[] => OPERATIONS.filter((operation) => block.operations.has(operation));

function functions(block: Block): Part[] {
  if (block.kind === 'array') return [];
  const { names, base } = block;
  const { a, v, r } = block.locals;
  const type = valueType(block);
  const floating = block.kind === 'floating' || block.kind === 'complex';
  const fill = block.unassignable ? `${type} ${r} = { ${v} };` : `${type} ${r}; ${r}.${names.field} = ${v};`;
  return [
    { lines: inlinePrelude(floating ? ALLOW_FLOAT_EQUAL : []) },
    part('wrap', `${INLINE} ${type} ${names.wrap}(${base} ${v}) { ${fill} return ${r}; }`),
    part('unwrap', `${INLINE} ${base} ${names.unwrap}(${type} ${a}) { return ${a}.${names.field}; }`),
    ...operationsOf(block).map((operation) => part(operation, operationFunction(block, operation))),
    ...when(floating, { lines: RESTORE_WARNINGS }),
  ];
}

function applied(operation: Operation, left: string, right: string): string {
  return isUnary(operation) ? `${OPERATORS[operation]}${left}` : `${left} ${OPERATORS[operation]} ${right}`;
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

/** The macros of both forms. `{ 1, 2 }` cannot be a macro's argument, so it becomes `T_begin { 1, 2 } T_end`. */
function formMacrosOf(kind: BaseKind): NameKind[] {
  if (kind === 'array') return ['member', 'open', 'close'];
  return kind === 'record' ? ['member', 'open', 'close', 'literal'] : ['member', 'initialiser', 'literal'];
}

function formMacros(block: Block, form: 'struct' | 'scalar'): string[] {
  const { names, base, kind } = block;
  const { a, v } = block.locals;
  const bodies: Partial<Record<NameKind, string>> =
    form === 'struct'
      ? {
          member: `(${a}) ((${a}).${names.field})`,
          initialiser: `(${v}) { ${v} }`,
          open: ' {',
          close: ' }',
          literal: `(${v}) ((${names.type}){ ${v} })`,
        }
      : {
          member: `(${a}) (${a})`,
          initialiser: `(${v}) ${v}`,
          open: '',
          close: '',
          literal: kind === 'record' ? `(${v}) (${v})` : `(${v}) ((${base})(${v}))`,
        };
  return formMacrosOf(kind).map((name) => `#define ${names[name]}${bodies[name]!}`);
}

/** These stay within the range of their operands, and a needless cast hides patterns that GCC would fold. */
const KEEP_RANGE: readonly Operation[] = ['and', 'or', 'xor'];

function scalarResult(block: Block, operation: Operation): string {
  const result = applied(operation, `(${block.locals.a})`, `(${block.locals.b})`);
  if (isComparison(operation) || KEEP_RANGE.includes(operation)) return result;
  return block.kind === 'boolean' ? `(${block.base})(${converted(block, result)})` : converted(block, result);
}

function scalarForm(block: Block): Part[] {
  const { names, base, kind } = block;
  const { a, b, v } = block.locals;
  const macro = (name: NameKind, rest: string): Part => part(`scalar ${name}`, `#define ${names[name]}${rest}`);
  // A struct cannot be cast, and an empty macro also lets the commas of a compound literal through.
  const conversions =
    kind === 'record'
      ? [macro('wrap', ''), macro('unwrap', '')]
      : when(kind !== 'array', macro('wrap', `(${v}) ((${base})(${v}))`), macro('unwrap', `(${a}) (${a})`));
  const operations = operationsOf(block).map((operation) =>
    macro(operation, `(${isUnary(operation) ? a : `${a}, ${b}`}) (${scalarResult(block, operation)})`),
  );
  return [
    { lines: [`typedef ${names.raw} ${names.type};`, ...formMacros(block, 'scalar')] },
    ...conversions,
    ...operations,
    { lines: markUsed(block, kind === 'array' ? [] : ['wrap', 'unwrap', ...operationsOf(block)]) },
  ];
}

/** The lines of a part that is added to an existing block. A scalar macro must then be marked as used by itself. */
export function addedLines(block: Block, { key, lines }: Part): readonly string[] {
  return key?.startsWith('scalar ') ? [...lines, ...markUsed(block, [key.slice('scalar '.length) as NameKind])] : lines;
}
