/** Finds the lines that must stay whole, because their numbers or their bounds mean something. */
import { groupBy, reachable } from '../../../base/collections.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { enclosingCalls } from '../../../c/outline/calls.js';
import { textsOf, tokensFrom } from '../../../c/outline/tree.js';
import { type Code, isName, type Line, type Paragraph } from './paragraphs.js';

const LINE = ['__LINE__', '__builtin_LINE'];
/** What a checker or a coverage tool is told about one line, there or on the line above. */
const FOR_A_TOOL =
  /NOLINT(?!BEGIN|END)|NOSONAR|nosemgrep|cppcheck-suppress|(?:coverity|codeql|lgtm) ?\[|[/*]lint\b|\bPRQA\b|\bpolyspace\b|parasoft-suppress|[Ff]lawfinder: *ignore|_EXCL_(?:BR_)?LINE|\/\/-V\d|\bNO_TEST\b|OPTIMIZATION-IF-|IWYU pragma|warning *\( *suppress/;
const FORMATTER_SWITCH = /\bclang-format (off|on)\b|\*INDENT-(OFF|ON)\*/g;

export interface LineNumbers {
  /** `__LINE__`, and the macros that lead to it in any `#if` arm. */
  readonly names: ReadonlySet<string>;
  /** Those of them that must keep their numbers. */
  readonly kept: ReadonlySet<string>;
}

/**
 * A macro that passes on or records where it stands may follow the code, unless `keepsAll` asks for the same machine
 * code as before. One that gives the number as its value may be making data, and keeps it.
 *
 *     #define FAIL() report(__LINE__)                  may follow, as `assert` does
 *     #define YIELD at = __LINE__; case __LINE__:      may follow
 *     #define NEXT_ID (__LINE__ - FIRST)               is kept
 */
export function lineNumbersIn(sources: Sources, keepsAll: boolean): LineNumbers {
  const uses = sources.definitions.flatMap((macro) =>
    tokensFrom(macro.bodyStart, macro.bodyEnd).map((token) => ({ token, macro })),
  );
  const byWord = groupBy(uses, ({ token }) => sources.text(token));
  const tellsPlace = ({ token, macro }: (typeof uses)[number]): boolean =>
    [...enclosingCalls(token, sources)].some(({ name }) => isName(name)) ||
    textsOf(sources, macro.bodyStart, macro.bodyEnd).some((word) => /^(__FILE\w*|__func__|;)$/.test(word));
  const reached = (counts: (use: (typeof uses)[number]) => boolean): Set<string> =>
    reachable(LINE[0]!, (word) => {
      const users = (byWord.get(word) ?? []).filter((use) => !LINE.includes(word) || counts(use));
      return [...LINE, ...users.map(({ macro }) => macro.name)];
    });
  const names = reached(() => true);
  return { names, kept: keepsAll ? names : reached((use) => !tellsPlace(use)) };
}

export class Pins {
  /** No line may be added to a paragraph that starts at or before this offset. */
  private readonly lastNumber: number = -1;
  /** Where formatters are switched off, and on again. */
  private readonly switches: { readonly offset: number; readonly isOff: boolean }[];

  /** From `inStepUntil` on, a generated block has moved the lines in any case. */
  constructor(
    private readonly code: Code,
    private readonly numbers: LineNumbers,
    inStepUntil: number,
  ) {
    const { text } = code;
    this.switches = [...text.matchAll(FORMATTER_SWITCH)].map((it) => ({ offset: it.index, isOff: /off/i.test(it[0]) }));
    const { kept } = numbers;
    if (!code.spellsAny(kept)) return;
    for (const { tokens, directive } of code.paragraphs())
      for (const token of directive === 'define' ? [] : tokens)
        if (token.start < inStepUntil && kept.has(token.text)) this.lastNumber = Math.max(this.lastNumber, token.start);
  }

  holds({ tokens }: Paragraph, { start, end, first, last }: Line): boolean {
    const { text } = this.code;
    if (tokens[0]!.start <= this.lastNumber) return true;
    if (this.switches.findLast(({ offset }) => offset < start)?.isOff) return true;
    const above = text.slice(text.lastIndexOf('\n', start - 2) + 1, start);
    if (FOR_A_TOOL.test(text.slice(start, end)) || (/^\s*[/*#]/.test(above) && FOR_A_TOOL.test(above))) return true;
    // `DECLARE(n); USE(n);` may both paste the number into a name.
    const names = this.numbers.names;
    return tokens.slice(first, last + 1).filter((token) => names.has(token.text)).length > 1;
  }
}
