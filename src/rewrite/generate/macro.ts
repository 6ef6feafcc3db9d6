/** `--emit macro`: one shared header defines `new_type(name, base)`, and each type is one line. */
import { dirname, join } from 'node:path';
import type { Operation } from '../../../codemods/support/spelling.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Project, SourceFile } from '../../project/model.js';
import { commonFolder } from '../../base/system/paths.js';
import { type Block, INLINE, inlinePrelude, MAY_ALIAS, MAY_ALIAS_PRELUDE } from './block.js';
import { type Range } from './declaration.js';
import { isComparison, isUnary, OPERATIONS, OPERATORS, STANDING } from './kinds.js';
import type { Style } from './model.js';
import { type Locals, type NameKind, usualName } from './names.js';
import { beginMarker, END_MARKER, type Region } from '../../project/files/regions.js';
import type { Edit } from '../../base/edit/apply.js';
import { afterTrailingComments, layoutAt, scan } from './text.js';

export const GENERATOR = 'new_type';
const ALIASING = 'new_aliasing_type';
const BINARY = 'new_operation';
const UNARY = 'new_unary_operation';
const DEFINE = 'STRONGIFY_TYPE';

export const GENERATOR_NAMES = [GENERATOR, ALIASING, BINARY, UNARY];

/** The names that `new_type` makes by pasting, and that therefore cannot step around anything. */
export const PASTED: readonly NameKind[] = ['wrap', 'unwrap', 'raw', ...STANDING];

export interface SharedHeader {
  readonly path: string;
  readonly naming: Style['naming'];
  readonly field: string;
}

/** A `new_type(…);` line, and the operations that follow it. */
export interface Invocation extends Range {
  readonly file: SourceFile;
  readonly macro: Edit;
  readonly base: Edit;
  readonly operations: ReadonlyMap<Operation, Edit>;
}

export function headerText({ naming, field }: SharedHeader, { a, b, v, r }: Locals, newline: string): string {
  const pasted = (role: NameKind): string =>
    usualName('@', role, naming).replace(/^@/, 'name##').replace(/@$/, '##name');
  const [wrap, left, right] = [pasted('wrap'), `${a}.${field}`, `${b}.${field}`];
  const binary = (result: string, id: string, body: string): string =>
    `${INLINE} ${result} ${id}(name ${a}, name ${b}) { return ${body}; }`;
  const standing = STANDING.map((operation) => {
    const value = `${left} ${OPERATORS[operation]} ${right}`;
    return isComparison(operation)
      ? binary('int', pasted(operation), value)
      : binary('name', pasted(operation), `${wrap}((base)(${value}))`);
  });
  const macro = (head: string, ...body: string[]): string => [`#define ${head}`, ...body].join(` \\${newline}    `);
  return [
    beginMarker(GENERATOR),
    '#ifndef STRONGIFY_NEW_TYPE_H',
    '#define STRONGIFY_NEW_TYPE_H',
    '',
    ...inlinePrelude(),
    ...MAY_ALIAS_PRELUDE,
    '#ifdef __GNUC__',
    '#define STRONGIFY_PRAGMA(words) _Pragma(#words)',
    '#else',
    '#define STRONGIFY_PRAGMA(words)',
    '#endif',
    '',
    '/* Declares a type that holds a number, with its conversions, arithmetic and comparisons. */',
    `#define ${GENERATOR}(name, base) ${DEFINE}(struct, name, base)`,
    '',
    '/* The same, for a type whose objects are also reached through pointers to other types. */',
    `#define ${ALIASING}(name, base) ${DEFINE}(struct ${MAY_ALIAS}, name, base)`,
    '',
    '/* These add one operation. Each ends in a declaration that takes the semicolon. */',
    macro(
      `${BINARY}(name, function, op)`,
      binary('name', 'function', `${wrap}((name##_raw)(${left} op ${right}))`),
      'struct strongify_end',
    ),
    macro(
      `${UNARY}(name, function, op)`,
      `${INLINE} name function(name ${a}) { return ${wrap}((name##_raw)(op ${left})); }`,
      'struct strongify_end',
    ),
    '',
    macro(
      `${DEFINE}(keyword, name, base)`,
      `typedef keyword { base ${field}; } name;`,
      `${INLINE} name ${wrap}(base ${v}) { name ${r}; ${r}.${field} = ${v}; return ${r}; }`,
      `${INLINE} base ${pasted('unwrap')}(name ${a}) { return ${left}; }`,
      'STRONGIFY_PRAGMA(GCC diagnostic push)',
      'STRONGIFY_PRAGMA(GCC diagnostic ignored "-Wfloat-equal")',
      ...standing,
      'STRONGIFY_PRAGMA(GCC diagnostic pop)',
      'typedef base name##_raw',
    ),
    '',
    '#endif',
    END_MARKER,
    '',
  ].join(newline);
}

export function readHeader(file: SourceFile, { start, end }: Region): SharedHeader | undefined {
  const text = scan(file.text, start, end)
    .map((token) => token.text)
    .join(' ');
  const field = /\{ base (\S+) ; \}/.exec(text)?.[1];
  return field
    ? { path: file.path, field, naming: text.includes('name ## _add') ? 'type-first' : 'operation-first' }
    : undefined;
}

/** In the deepest folder that holds all its users, so that beside public headers it is public too. */
export function headerPath(project: Project, users: readonly SourceFile[]): string {
  const folder = commonFolder(users.map(({ path }) => dirname(path)));
  for (let n = 1; ; n++) {
    const path = join(folder, `${GENERATOR}${n === 1 ? '' : `_${n}`}.h`);
    if (!project.read(path)) return path;
  }
}

const operationLine = ({ names }: Pick<Block, 'names'>, operation: Operation): string =>
  `${isUnary(operation) ? UNARY : BINARY}(${names.type}, ${names[operation]}, ${OPERATORS[operation]});`;

const extrasOf = (operations: ReadonlySet<Operation>): Operation[] =>
  OPERATIONS.filter((operation) => operations.has(operation) && !STANDING.includes(operation));

export function invocationLines(block: Block, comment: string): string[] {
  const line = `${block.mayAlias ? ALIASING : GENERATOR}(${block.names.type}, ${block.base});${comment}`;
  return [line, ...extrasOf(block.operations).map((operation) => operationLine(block, operation))];
}

/** Undefined unless this occurrence of the type's name is the one that `new_type` declares. */
export function readInvocation(sources: Sources, name: string, nameToken: SourceToken): Invocation | undefined {
  const file = sources.file(nameToken);
  const { first, end } = sources.tokensOf(file);
  const at = (token: SourceToken): string => (token >= first && token < end ? sources.text(token) : ';');
  const span = (from: SourceToken, to: SourceToken): Edit => {
    const range = { start: sources.start(from), end: sources.end(Math.min(to, end - 1)) };
    return { ...range, text: file.text.slice(range.start, range.end) };
  };
  if (![GENERATOR, ALIASING].includes(at(nameToken - 2)) || at(nameToken - 1) !== '(') return undefined;
  let semicolon = nameToken;
  while (at(semicolon) !== ';') semicolon++;
  const operations = new Map<Operation, Edit>();
  // Further lines count up to the next declaration of the type, which is another arm's.
  for (const token of sources
    .occurrencesOf(name)
    .filter((other) => other > nameToken && other < end)
    .toSorted((x, y) => x - y)) {
    const macro = at(token - 2);
    if (macro === GENERATOR || macro === ALIASING) break;
    if (macro !== BINARY && macro !== UNARY) continue;
    const operation = OPERATIONS.find(
      (candidate) => OPERATORS[candidate] === at(token + 4) && isUnary(candidate) === (macro === UNARY),
    );
    if (operation) operations.set(operation, { ...span(token - 2, token + 6), text: at(token + 2) });
  }
  const whole = span(nameToken - 2, semicolon);
  return {
    file,
    start: whole.start,
    end: whole.end,
    macro: span(nameToken - 2, nameToken - 2),
    base: span(nameToken + 2, semicolon - 2),
    operations,
  };
}

export function extendInvocation(
  invocation: Invocation,
  wanted: Pick<Block, 'names' | 'operations' | 'mayAlias'>,
): Edit[] {
  const { text } = invocation.file;
  const { indent, newline } = layoutAt(text, invocation.start);
  const added = new Map<number, string>();
  let anchor = afterTrailingComments(text, invocation.end);
  for (const operation of extrasOf(new Set([...wanted.operations, ...invocation.operations.keys()]))) {
    const present = invocation.operations.get(operation);
    if (present) anchor = afterTrailingComments(text, present.end);
    else added.set(anchor, (added.get(anchor) ?? '') + newline + indent + operationLine(wanted, operation));
  }
  const patches = [...added].map(([at, lines]) => ({ start: at, end: at, text: lines }));
  return wanted.mayAlias && invocation.macro.text !== ALIASING
    ? [{ ...invocation.macro, text: ALIASING }, ...patches]
    : patches;
}

/** Whether code at `earlier` is compiled whenever code at `later` is: no `#if` arm ends between them. */
export function dominates(text: string, earlier: number, later: number): boolean {
  const tokens = scan(text, earlier, later);
  let depth = 0;
  return tokens.every(({ text: word }, i) => {
    if (tokens[i - 1]?.text !== '#') return true;
    if (word.startsWith('if')) depth++;
    return word === 'endif' ? --depth >= 0 : !word.startsWith('el') || depth > 0;
  });
}
