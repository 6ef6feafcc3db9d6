/**
 * An enumerator gets the type through a macro of its own name, which C does not expand a second time (C11 6.10.3.4).
 * Its twin is an alias in the same enum, so that values, `-Wswitch` and debuggers stay as they were:
 *
 *     enum { OK, BAD };        enum { OK, BAD, BAD_raw = BAD };
 *                              #define OK T_(OK)
 *                              #define BAD T_(BAD)
 */
import type { Spelling } from '../../../codemods/support/spelling.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Enumerator } from '../../c/types/types.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import { afterTrailingComments, endsLine, layoutAt } from '../generate/text.js';
import type { EnumCandidate } from './candidates.js';

/** By convention no member, label or variable has such a name: `ERR_OK`, `Color_Red`, `kLate`. */
const CONSTANT_STYLE = /^_*(k[A-Z]|[A-Z].)/;

/** The `;` that ends the enum's declaration, if the macros can go on the next line. */
export function endOfEnum({ braces }: EnumCandidate, sources: Sources): SourceToken | undefined {
  const { end, file } = sources.lexedAt(braces.close);
  if (sources.file(braces.open) !== file || sources.armAt(braces.open) !== sources.armAt(braces.close))
    return undefined;
  for (let token = braces.close + 1; token < end && !sources.inDirective(token); token++) {
    if (/^[={}]$/.test(sources.text(token))) break;
    if (sources.text(token) === ';')
      return endsLine(file.text, afterTrailingComments(file.text, sources.end(token))) ? token : undefined;
  }
  return undefined;
}

/** Whether a macro of this name cannot be expected to replace some other word, in code that strongify does not see. */
export function mayBeMacro({ name }: Enumerator, { memberName }: Spelling, sources: Sources): boolean {
  if (CONSTANT_STYLE.test(sources.text(name))) return true;
  const { file, directives } = sources.lexedAt(name);
  const isLast = !directives.some(({ includes, hash }) => includes && hash > name);
  return isSource(file.path) && isLast && sources.text(name) !== memberName;
}

export function aliasEdit({ name, last }: Enumerator, twin: string, sources: Sources): TextEdit {
  const at = sources.end(last);
  return { file: sources.file(last), start: at, end: at, text: `, ${twin} = ${sources.text(name)}` };
}

/**
 * Defines the macros below the `;` at `end`. A header has none in the scalar form, where `T_typed` is a macro itself:
 * its clients may test `#ifdef OK`, or define that name.
 */
export function macrosEdit(
  end: SourceToken,
  names: readonly string[],
  type: string,
  { wrap, wrapOfName }: Spelling,
  sources: Sources,
): TextEdit {
  const file = sources.file(end);
  const at = afterTrailingComments(file.text, sources.end(end));
  const width = Math.max(...names.map(({ length }) => length));
  const lines = names.map((name) => `#define ${name.padEnd(width)} ${wrapOfName}(${name})`);
  const guarded = wrapOfName === wrap || isSource(file.path) ? lines : [`#ifndef ${wrapOfName}`, ...lines, '#endif'];
  const comment = `/* Gives ${names.length > 1 ? 'these enumerators' : 'this enumerator'} the type ${type}. */`;
  return { file, start: at, end: at, text: ['', comment, ...guarded].join(layoutAt(file.text, at).newline) };
}
