/** Finds the lines that must stay whole, because their numbers or their bounds mean something. */
import { groupBy, reachable } from '../../../base/collections.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { textsOf } from '../../../c/outline/tree.js';
import type { Code, Line, Paragraph } from './paragraphs.js';

const LINE = ['__LINE__', '__builtin_LINE'];
/** What a checker or a coverage tool is told about one line, there or on the line above. */
const FOR_A_TOOL =
  /NOLINT(?!BEGIN|END)|NOSONAR|nosemgrep|cppcheck-suppress|(?:coverity|codeql|lgtm) ?\[|[/*]lint\b|\bPRQA\b|\bpolyspace\b|parasoft-suppress|[Ff]lawfinder: *ignore|_EXCL_(?:BR_)?LINE|\/\/-V\d|\bNO_TEST\b|OPTIMIZATION-IF-|IWYU pragma|warning *\( *suppress/;
const FORMATTER_SWITCH = /\bclang-format (off|on)\b|\*INDENT-(OFF|ON)\*/g;

/** `__LINE__`, and the macros that lead to it in any `#if` arm, such as `assert`. */
export function namesOfLine(sources: Sources): ReadonlySet<string> {
  const uses = sources.definitions.flatMap(({ name, bodyStart, bodyEnd }) =>
    textsOf(sources, bodyStart, bodyEnd).map((word) => ({ word, name })),
  );
  const users = groupBy(uses, ({ word }) => word);
  return reachable(LINE[0]!, (word) => [...LINE, ...(users.get(word) ?? []).map(({ name }) => name)]);
}

export interface LineNumbers {
  readonly names: () => ReadonlySet<string>;
  /** Whether the machine code must stay the same, and with it the number that a macro such as `assert` takes. */
  readonly keepsAll: boolean;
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
    if (!numbers.keepsAll && !LINE.some((name) => text.includes(name))) return;
    const kept = numbers.keepsAll ? numbers.names() : new Set(LINE);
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
    const names = this.numbers.names();
    return tokens.slice(first, last + 1).filter((token) => names.has(token.text)).length > 1;
  }
}
