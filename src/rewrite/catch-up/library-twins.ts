/**
 * A library's header cannot be given a twin, so each file that needs one declares it below its includes. The file also
 * repeats the library's definition, which a compiler accepts only for as long as the library keeps it.
 *
 *     #define LIMIT T_(100)        #undef OK
 *     #define LIMIT_raw 100        enum { OK_raw = OK };
 *                                  #define OK_raw (+OK_raw)
 *                                  #define OK T_(OK)
 *
 * The `+` makes the twin an `int`. GCC would warn where the one enum meets the other.
 */
import { groupBy } from '../../base/collections.js';
import type { Directive } from '../../c/lex/directives.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { afterTrailingComments, layoutAt } from '../generate/text.js';

export interface LibraryTwin {
  readonly macro: Macro;
  readonly twin: string;
  /** The twin's `#define`. Undefined for an enumerator. */
  readonly definition: string | undefined;
  /** Where it is used. */
  readonly token: SourceToken;
}

/** The end of the last `#include` at file scope before the uses, or of the `#if` that holds it and not all of them. */
function placeFor(uses: readonly SourceToken[], sources: Sources) {
  const [first, last] = [uses.reduce((a, b) => Math.min(a, b)), uses.reduce((a, b) => Math.max(a, b))];
  const lexed = sources.lexedAt(first);
  let [token, depth] = [lexed.first, 0];
  let include: Directive | undefined;
  for (const directive of lexed.directives.filter(({ end }) => end <= first)) {
    for (; token < directive.hash; token++)
      depth += Number(sources.text(token) === '{') - Number(sources.text(token) === '}');
    token = directive.end;
    if (directive.includes && depth === 0) include = directive;
  }
  let below = include ?? (lexed.guard ? lexed.directives[1] : undefined);
  while (below?.parent && below.parent.next!.hash < last) for (below = below.parent; below.next;) below = below.next;
  return { below, isSure: include !== undefined && below === include };
}

/** Whether some builds may lack the definition. */
function isConditional({ nameToken }: Macro, sources: Sources): boolean {
  const arm = sources.directiveBefore(nameToken)!.parent;
  return arm !== undefined && (arm.parent !== undefined || !sources.lexedAt(nameToken).guard);
}

function repeated({ file, nameToken, bodyEnd }: Macro, sources: Sources): string {
  return `#define ${file.text.slice(sources.start(nameToken), sources.end(bodyEnd - 1)).replace(/[ \t]+/, ' ')}`;
}

function linesFor(twins: readonly LibraryTwin[], sources: Sources): string[] {
  const enumerators = twins.filter(({ definition }) => definition === undefined);
  const aliases = enumerators.map(({ macro, twin }) => `${twin} = ${macro.name}`);
  const list =
    aliases.length > 1
      ? ['enum {', aliases.map((alias) => `    ${alias}`).join(',\n'), '};']
      : aliases.map((alias) => `enum { ${alias} };`);
  return [
    ...enumerators.map(({ macro }) => `#undef ${macro.name}`),
    ...list,
    ...twins.flatMap(({ macro, twin, definition }) => [
      repeated(macro, sources),
      definition ?? `#define ${twin} (+${twin})`,
    ]),
  ];
}

export function libraryTwinEdits(uses: readonly LibraryTwin[], { sources, compilable }: Survey): TextEdit[] {
  if (uses.length === 0) return [];
  const pathOf = ({ token }: LibraryTwin): string => sources.file(token).path;
  const inHeaders = groupBy(
    uses.filter((use) => !isSource(pathOf(use))),
    ({ twin }) => twin,
  );
  const headersOf = new Map([...inHeaders].map(([twin, all]) => [twin, [...new Set(all.map(pathOf))]]));
  const included = new Map(compilable.reaches().map(({ unit, files }) => [unit.path, files]));
  const isServed = (use: LibraryTwin): boolean =>
    headersOf.get(use.twin)?.some((header) => included.get(pathOf(use))?.has(header)) === true;
  const open = uses.filter((use) => !isSource(pathOf(use)) || !isServed(use));
  return [...groupBy(open, ({ token }) => sources.file(token))].map(([file, own]) => {
    const tokens = own.map(({ token }) => token);
    const { below, isSure } = placeFor(tokens, sources);
    const twins = [...new Map(own.map((each) => [each.twin, each])).values()].sort(
      (a, b) => a.macro.nameToken - b.macro.nameToken,
    );
    // An enum may be declared only once in a unit, and only where the library has declared its own.
    const guardOf = ({ macro, twin, definition }: LibraryTwin): string => {
      const mayRecur = definition === undefined && !isSource(file.path) && headersOf.get(twin)!.length > 1;
      if (isSure && !isConditional(macro, sources)) return mayRecur ? `#ifndef ${twin}` : '';
      return mayRecur ? `#if defined ${macro.name} && !defined ${twin}` : `#ifdef ${macro.name}`;
    };
    const lines = [...groupBy(twins, guardOf)].flatMap(([guard, group]) =>
      guard ? [guard, ...linesFor(group, sources), '#endif'] : linesFor(group, sources),
    );
    const at = below ? afterTrailingComments(file.text, sources.end(below.end - 1)) : 0;
    const comment = "/* A library's names as plain numbers. Its definitions are repeated, and must match. */";
    const text = (below ? ['', '', comment, ...lines] : [comment, ...lines, '', '']).join('\n');
    return { file, start: at, end: at, text: text.replace(/\r?\n/g, layoutAt(file.text, at).newline) };
  });
}

/** Whether the token is the `OK` of an `#ifdef OK` that `libraryTwinEdits` has written around an `#undef OK`. */
export function guardsTwin(token: SourceToken, sources: Sources): boolean {
  const directive = sources.inDirective(token) ? sources.directiveBefore(token) : undefined;
  const next = directive && sources.lexedAt(token).directives[directive.index + 1];
  return next?.kind === 'undef' && next.parent === directive && sources.text(next.operand) === sources.text(token);
}
