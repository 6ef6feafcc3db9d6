/** The header that `--emit macro` writes. It defines `new_type(name, base)`, so that each type takes one line. */
import { dirname } from 'node:path';
import { OPERATORS } from '../../../../codemods/support/spelling.js';
import { commonFolder } from '../../../base/system/paths.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { headerNamer } from '../../../decide/spread/header-name.js';
import { beginMarker, END_MARKER, type Region } from '../../../project/files/markers.js';
import type { Project, SourceFile } from '../../../project/model.js';
import { INLINE, inlinePreamble, MAY_ALIAS, MAY_ALIAS_PREAMBLE } from '../blocks/preamble.js';
import { isComparison, STANDING } from '../kinds.js';
import type { Style } from '../model.js';
import { type Locals, type NameKind, usualName } from '../blueprints/names.js';
import { textOf, tokensIn } from '../text.js';

export const GENERATOR = 'new_type';
export const ALIASING = 'new_aliasing_type';
export const BINARY = 'new_operation';
export const UNARY = 'new_unary_operation';
const DEFINE = 'STRONGIFY_TYPE';

export const GENERATOR_NAMES = [GENERATOR, ALIASING, BINARY, UNARY];

/** The names that `new_type` makes by pasting, so that they cannot be given a number if they are taken. */
export const PASTED: readonly NameKind[] = ['wrap', 'unwrap', 'raw', ...STANDING];

export interface SharedHeader {
  readonly path: string;
  readonly naming: Style['naming'];
  readonly field: string;
}

export function headerText({ naming, field }: SharedHeader, { a, b, v, r }: Locals, newline: string): string {
  const pasted = (kind: NameKind): string =>
    usualName('@', kind, naming).replace(/^@/, 'name##').replace(/@$/, '##name');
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
    ...inlinePreamble(),
    ...MAY_ALIAS_PREAMBLE,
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

export function readHeader(sources: Sources, file: SourceFile, region: Region): SharedHeader | undefined {
  const text = textOf(tokensIn(sources, file, region));
  const field = /\{ base (\S+) ; \}/.exec(text)?.[1];
  const naming = text.includes('name ## _add') ? 'type-first' : 'operation-first';
  return field ? { path: file.path, field, naming } : undefined;
}

/** The header goes in the deepest folder that holds all its users, so that it is installed if they are. */
export function headerPath(project: Project, sources: Sources, users: readonly SourceFile[]): string {
  const folder = commonFolder(users.map(({ path }) => dirname(path)));
  return headerNamer(project, sources)(folder, (n) => `${GENERATOR}${n === 1 ? '' : `_${n}`}.h`);
}
