/** The text of one type's block. */
import type { Operation } from '../../../codemods/support/spelling.js';
import { type Role as TypeRole, spellRole } from '../../decide/roles/model.js';
import { roleMarker } from '../../project/files/regions.js';
import { isComparison, isUnary, type BaseKind, OPERATIONS, OPERATORS } from './kinds.js';
import type { Locals, Names, NameKind } from './names.js';

export const SCALAR_SWITCH = 'STRONGIFY_SCALAR';
export const INLINE = 'STRONGIFY_INLINE';
export const MAY_ALIAS = 'STRONGIFY_MAY_ALIAS';

export interface Block {
  readonly names: Names;
  readonly locals: Locals;
  readonly kind: BaseKind;
  readonly role: TypeRole | undefined;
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
  readonly raw: boolean;
  readonly mayAlias: boolean;
  readonly switchable: boolean;
  /** Whether one unit may meet the block twice. */
  readonly guarded: boolean;
  /** Whether it stands in a file that is compiled, where an unused macro draws a warning. */
  readonly inMainFile: boolean;
}

/** What a later run can find in a block, or add to it. */
export type Key = NameKind | `scalar ${NameKind}` | 'struct' | 'qualified' | 'may-alias' | 'switch' | 'guard end';

export interface Part {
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
  const { names } = block;
  const rawType = when(
    block.raw && block.base !== names.raw,
    part('raw', `typedef ${qualified(block, block.base)} ${names.raw};`),
  );
  return [
    ...(block.role ? [{ lines: [roleMarker(spellRole(block.role))] }] : []),
    ...when(
      block.guarded,
      part('guard', `#ifndef ${names.guard}`, `#define ${names.guard}`, ...tested(block, [names.guard])),
    ),
    ...when(block.baseDeclaration !== undefined, part(block.qualifiers ? 'base' : 'raw', block.baseDeclaration!)),
    ...(block.switchable
      ? [
          ...rawType,
          { lines: [`#ifdef ${SCALAR_SWITCH}`] },
          ...scalarForm(block),
          part('switch', '#else'),
          ...structType(block),
          { lines: formMacros(block, 'struct') },
          ...functions(block),
          {
            lines: [
              '#endif',
              ...tested(
                block,
                formRoles(block.kind).map((role) => names[role]),
              ),
            ],
          },
        ]
      : [...structType(block), ...rawType, ...functions(block)]),
    { lines: roleMacros(block) },
    ...when(block.guarded, part('guard end', '#endif')),
  ];
}

/**
 * These are macros, so that a point may be declared before its difference, and a factor may be of any type. The
 * conversions in them check the operands, and serve the scalar form too.
 */
function roleMacros(block: Block): string[] {
  const { names, role, difference } = block;
  const { a, b } = block.locals;
  const define = (name: string, result: Names, operator: string, right: string): [string, string] => [
    name,
    `#define ${name}(${a}, ${b}) ${result.wrap}(${names.unwrap}(${a}) ${operator} ${right}(${b}))`,
  ];
  const macros = new Map([
    ...(role?.kind === 'quantity' ? [define(names.scale, names, '*', '')] : []),
    ...(difference
      ? [
          define(names.add, names, '+', difference.unwrap),
          define(names.sub, names, '-', difference.unwrap),
          define(names.diff, difference, '-', names.unwrap),
        ]
      : []),
  ]);
  return [...macros.values(), ...tested(block, [...macros.keys()])];
}

const qualified = ({ qualifiers }: Block, type: string): string => (qualifiers ? `${qualifiers} ${type}` : type);

/** Functions take and return the struct without qualifiers, which mean nothing on a value. */
const valueType = ({ names, qualifiers }: Block): string => (qualifiers ? names.plain : names.type);

/** Testing for a macro counts as a use of it. */
function tested(block: Block, macros: readonly string[]): string[] {
  if (!block.inMainFile || macros.length === 0) return [];
  return [`#if ${macros.map((name) => `defined(${name})`).join(' && ')}`, '#endif /* for -Wunused-macros */'];
}

function structType(block: Block): Part[] {
  const { names, mayAlias } = block;
  return [
    ...when(mayAlias, part('may-alias', ...MAY_ALIAS_PRELUDE)),
    part(
      'struct',
      `typedef struct ${mayAlias ? `${MAY_ALIAS} ` : ''}{ ${block.base} ${names.field}; } ${valueType(block)};`,
    ),
    ...when(block.qualifiers !== '', part('qualified', `typedef ${qualified(block, names.plain)} ${names.type};`)),
  ];
}

const operationsOf = (block: Block): Operation[] => OPERATIONS.filter((operation) => block.operations.has(operation));

function functions(block: Block): Part[] {
  if (block.kind === 'array') return [];
  const {
    names,
    base,
    locals: { a, v, r },
  } = block;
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
  const {
    names,
    locals: { a, b },
  } = block;
  const type = valueType(block);
  const head = `${names[operation]}(${type} ${a}${isUnary(operation) ? '' : `, ${type} ${b}`})`;
  const result = applied(operation, `${a}.${names.field}`, `${b}.${names.field}`);
  if (isComparison(operation)) return `${INLINE} int ${head} { return ${result}; }`;
  return `${INLINE} ${type} ${head} { return ${names.wrap}(${isOwnPromotion(block.base) ? result : converted(block, result)}); }`;
}

/** A brace list holds commas and so cannot be a macro argument: an aggregate's stands between two macros. */
function formRoles(kind: BaseKind): NameKind[] {
  if (kind === 'array') return ['member', 'open', 'close'];
  return kind === 'record' ? ['member', 'open', 'close', 'literal'] : ['member', 'initialiser', 'literal'];
}

function formMacros(block: Block, form: 'struct' | 'scalar'): string[] {
  const {
    names,
    base,
    kind,
    locals: { a, v },
  } = block;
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
  return formRoles(kind).map((role) => `#define ${names[role]}${bodies[role]!}`);
}

/** These stay within the range of their operands, and a needless cast hides patterns that GCC would fold. */
const KEEP_RANGE: readonly Operation[] = ['and', 'or', 'xor'];

function scalarResult(block: Block, operation: Operation): string {
  const result = applied(operation, `(${block.locals.a})`, `(${block.locals.b})`);
  if (isComparison(operation) || KEEP_RANGE.includes(operation)) return result;
  return block.kind === 'boolean' ? `(${block.base})(${converted(block, result)})` : converted(block, result);
}

function scalarForm(block: Block): Part[] {
  const {
    names,
    base,
    kind,
    locals: { a, b, v },
  } = block;
  const macro = (role: NameKind, rest: string): Part => part(`scalar ${role}`, `#define ${names[role]}${rest}`);
  // A struct cannot be cast, and an empty macro also lets the commas of a compound literal through.
  const conversions =
    kind === 'record'
      ? [macro('wrap', ''), macro('unwrap', '')]
      : when(kind !== 'array', macro('wrap', `(${v}) ((${base})(${v}))`), macro('unwrap', `(${a}) (${a})`));
  const operations = operationsOf(block).map((operation) =>
    macro(operation, `(${isUnary(operation) ? a : `${a}, ${b}`}) (${scalarResult(block, operation)})`),
  );
  const roles: NameKind[] = kind === 'array' ? [] : ['wrap', 'unwrap', ...operationsOf(block)];
  return [
    { lines: [`typedef ${names.raw} ${names.type};`, ...formMacros(block, 'scalar')] },
    ...conversions,
    ...operations,
    {
      lines: tested(
        block,
        roles.map((role) => names[role]),
      ),
    },
  ];
}

/** A scalar macro that joins a finished block, where the test for the others does not cover it. */
export function addedLines(block: Block, { key, lines }: Part): readonly string[] {
  const role = key?.startsWith('scalar ') ? (key.slice('scalar '.length) as NameKind) : undefined;
  return role ? [...lines, ...tested(block, [block.names[role]])] : lines;
}
