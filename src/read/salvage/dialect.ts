/**
 * Finds the words of a vendor's dialect in a declaration that could not be read, so that it is read without them:
 *
 *     T code steps[] = { 1, 2 };            Keil's `code`
 *     const T gain @ "CAL" = 12;            IAR's `@ "CAL"`
 *     void tick(T t) interrupt 1 using 2    `interrupt 1` and `using 2`
 */
import { Vocabulary } from '../../c/grammar/words.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import { DIALECT, READ } from '../../c/lex/lexer.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Run } from '../passes/run.js';
import type { Fault } from '../sites/model.js';
import { INVOLVED } from '../relevance/marks.js';
import { parseAsWritten } from '../../c/outline/as-written.js';

type Evidence = Pick<Run, 'sources' | 'text' | 'findings' | 'relevance'>;

/** A dialect shows at the start of a declaration; the rest may be a long table or body. */
const LONGEST = 2000;

/** Whether the token is a name that means nothing to C or to the project. */
function isStrange({ sources, findings, relevance }: Evidence, token: SourceToken): boolean {
  const sym = sources.sym(token);
  return (
    Vocabulary.of(sources).word(sym).kind === 'identifier' &&
    !findings.typeNames.has(sym) &&
    (relevance.of(sym) & INVOLVED) === 0
  );
}

/** tree-sitter shows where there is a word too many, but in `T code steps` it may blame either name. */
function strangeWords(run: Evidence, misfit: readonly SourceToken[]): SourceToken[] {
  const { sources } = run;
  const kindOf = (token: SourceToken): string => Vocabulary.of(sources).word(sources.sym(token)).kind;
  const words = misfit.flatMap((token) => {
    if (sources.text(token) === '@') return [token, token + 1];
    if (kindOf(token) !== 'number') return [];
    if (isStrange(run, token - 1)) return [token - 1, token];
    const isPlacement =
      kindOf(token - 1) === '(' && kindOf(token + 1) === ')' && /^_+at_*$/.test(sources.text(token - 2));
    return isPlacement ? [token - 2, token - 1, token, token + 1] : [];
  });
  if (words.length > 0 || misfit.length === 0 || misfit.some((token) => kindOf(token) !== 'identifier')) return words;
  let [first, last] = [misfit[0]!, misfit.at(-1)!];
  while (isStrange(run, first - 1) && !sources.inDirective(first - 1)) first--;
  while (kindOf(last + 1) === 'identifier') last++;
  const endsInName = kindOf(first - 1) !== ')' && kindOf(last + 1) !== '*';
  const all = Array.from({ length: last - first + (endsInName ? 0 : 1) }, (_, i) => first + i);
  // At the very start, the first of them may be a type from a missing header.
  const typed = /^(identifier|basic|\*|\))$/.test(kindOf(first - 1)) && !sources.inDirective(first - 1);
  return all.slice(typed ? 0 : 1).filter((token) => isStrange(run, token));
}

export class Dialect {
  /** The first and last token of each fault that has shown no such word. Many units may fail on the same header. */
  private readonly inPlainC = new Set<string>();

  constructor(private readonly run: Evidence) {}

  /** The words of a dialect in the text of a fault, other than those that are hidden already. */
  wordsIn(stream: UnitStream, { first, last }: Fault): SourceToken[] {
    const { sources, text } = this.run;
    const { flags } = sources.tokens;
    const [start, end] = [stream.origin(first), stream.origin(last)];
    if (sources.lexedAt(start) !== sources.lexedAt(end) || this.inPlainC.has(`${start} ${end}`)) return [];
    const tokens: SourceToken[] = [];
    for (let token = text.bodies.startOf(start + 1); token <= Math.min(end, start + LONGEST); token++)
      if (!sources.inDirective(token) && (flags[token]! & DIALECT) === 0) tokens.push(token);
    const words = parseAsWritten(tokens, 'declarations', sources)
      .misfits.flatMap((misfit) => strangeWords(this.run, misfit))
      .filter((token) => (flags[token]! & (READ | DIALECT)) === 0);
    if (words.length === 0) this.inPlainC.add(`${start} ${end}`);
    return words;
  }
}
