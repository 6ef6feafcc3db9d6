/** The arm of a block in which the type is its base, and its operations are macros. */
import { isUnary, type Operation } from '../../../../codemods/support/spelling.js';
import type { NameKind } from '../blueprints/names.js';
import { isComparison } from '../kinds.js';
import { applied, type Block, formMacrosOf, markUsed, operationsOf, type Part, part, when } from './parts.js';

/** These stay within the range of their operands, and a needless cast hides patterns that GCC would fold. */
const KEEP_RANGE: readonly Operation[] = ['and', 'or', 'xor'];

/** C++ may warn of a cast in the style of C, so a block that it reads leaves all casting to `T_`. */
const cast = ({ scalar, names, base }: Block, value: string): string =>
  scalar?.cxx ? `${names.wrap}(${value})` : `((${base})(${value}))`;

function resultOf(block: Block, operation: Operation): string {
  const result = applied(operation, `(${block.locals.a})`, `(${block.locals.b})`);
  if (isComparison(operation) || KEEP_RANGE.includes(operation)) return `(${result})`;
  // Compilers warn of a product or a shift that is cast to `_Bool`.
  return cast(block, block.kind === 'boolean' ? `(${result}) != 0` : result);
}

/** What follows the name in the `#define` of each macro, in the order of the block. */
function macrosOf(block: Block): [NameKind, string][] {
  const { base, kind } = block;
  const { a, b, v } = block.locals;
  // A struct cannot be cast, and an empty macro also lets the commas of a compound literal through.
  const isRecord = kind === 'record';
  const bodies: Partial<Record<NameKind, string>> = {
    member: `(${a}) (${a})`,
    initialiser: `(${v}) ${v}`,
    literal: `(${v}) ${isRecord ? `(${v})` : cast(block, v)}`,
    wrap: isRecord ? '' : `(${v}) ((${base})(${v}))`,
    unwrap: isRecord ? '' : `(${a}) (${a})`,
    typed: `(${v}) ${v}`,
  };
  for (const operation of operationsOf(block))
    bodies[operation] = `(${isUnary(operation) ? a : `${a}, ${b}`}) ${resultOf(block, operation)}`;
  return [...formMacrosOf(kind), ...functionsOf(block)].map((name) => [name, bodies[name] ?? '']);
}

/** The names that are functions in the struct form. */
function functionsOf(block: Block): NameKind[] {
  if (block.kind === 'array') return [];
  return ['wrap', 'unwrap', ...(block.typed ? (['typed'] as const) : []), ...operationsOf(block)];
}

/** An arm that only C++ takes holds no more than the headers need, and the macros after the switch. */
function isNeeded(block: Block, name: NameKind): boolean {
  if (block.scalar?.default || block.inMainFile || /^(wrap|unwrap|typed)$/.test(name)) return true;
  return block.isUsedInCxx(name) || (/^(lt|gt|member)$/.test(name) && block.idioms.some(block.isUsedInCxx));
}

/**
 * A macro is best, since it is a constant wherever its argument is. But only in a template does GCC pass over a cast to
 * the type that a value has already. A pointer cannot have one, which would take `NULL` for a number.
 */
function wrapInCxx({ names, base, kind, locals: { v }, warnsOfUselessCasts }: Block): string[] {
  if (!warnsOfUselessCasts || kind === 'pointer') return [`#define ${names.wrap}(${v}) (${base}(${v}))`];
  return [
    'extern "C++" { template <class STRONGIFY_FROM> static inline',
    '#if __cplusplus >= 201103L',
    'constexpr',
    '#endif',
    `${base} ${names.wrap}(STRONGIFY_FROM ${v}) { return ${base}(${v}); } }`,
  ];
}

function definitionOf(block: Block, name: NameKind, rest: string): string[] {
  const inC = `#define ${block.names[name]}${rest}`;
  if (name !== 'wrap' || rest === '' || !block.scalar?.cxx) return [inC];
  return block.scalar.default ? ['#ifdef __cplusplus', ...wrapInCxx(block), '#else', inC, '#endif'] : wrapInCxx(block);
}

export function scalarForm(block: Block): Part[] {
  const { names } = block;
  return [
    ...when(!block.namesEnum, part('scalar type', `typedef ${names.raw} ${names.type};`)),
    ...macrosOf(block)
      .filter(([name]) => isNeeded(block, name))
      .map(([name, rest]) => part(`scalar ${name}`, ...definitionOf(block, name, rest))),
    { lines: markUsed(block, functionsOf(block)) },
  ];
}
