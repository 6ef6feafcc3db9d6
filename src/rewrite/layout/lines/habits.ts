/** Learns how a file is laid out. Each place that shows a habit casts a vote. */
import { generatedRegions } from '../../../project/files/markers.js';
import { indentOf, type Ruler } from './columns.js';
import { type InExpression, isInExpression, jointsOf } from './joints.js';
import { Code, CONTROL, isName, type Line, type Paragraph } from './paragraphs.js';

/** Under the first operand; with the operator hanging out before the second; or so many columns from the statement. */
export type Continuation = 'aligned' | 'operands' | number;

export interface Habits {
  /** `f (a)` and `f( a )`. */
  readonly spaceBefore: boolean;
  readonly spaceInside: boolean;
  /** Whether such an operator starts a line, rather than ends one. */
  readonly logical: boolean;
  readonly arithmetic: boolean;
  readonly comparison: boolean;
  readonly ternary: boolean;
  readonly assignment: boolean;
  readonly call: Continuation;
  readonly condition: Continuation;
  readonly statement: Continuation;
  /** How far a block is indented, and a line after one that ends in `(` or `=`. */
  readonly step: number;
  readonly hanging: number;
  /** How far the body of a macro is indented, if it starts below the name. */
  readonly macroBody: number;
  /** Whether statements are indented with tabs, and whether continuation lines add more. */
  readonly tabs: boolean;
  readonly continuesWithTabs: boolean;
  /** Whether a `{` has its own line after a condition of several lines, and whether a body without braces has. */
  readonly braceAlone: boolean;
  readonly bodyAlone: boolean;
  /** Whether the `{` of a function has. */
  readonly functionBraceAlone: boolean;
  /** The column of a macro's backslashes, or 0 if they follow the code. */
  readonly backslash: number;
}

type Question = keyof Habits;

/** This much of a file is enough to learn from. */
const SAMPLE = 30_000;
/** A line that is indented further from its statement, other than by two tabs, is aligned with something. */
const DEEPEST = 8;
/** A project with this many votes on a question is not overruled by a single place in a file. */
const WELL_KNOWN = 20;

export class Votes {
  private readonly counts = new Map<Question, Map<Habits[Question], number>>();
  /** The widest line of any statement that has several. */
  widestBroken = 0;

  cast<Q extends Question>(question: Q, answer: Habits[Q], count = 1): void {
    const answers = this.counts.get(question) ?? new Map<Habits[Question], number>();
    this.counts.set(question, answers.set(answer, (answers.get(answer) ?? 0) + count));
  }

  add({ counts }: Votes): void {
    for (const [question, answers] of counts) for (const [answer, count] of answers) this.cast(question, answer, count);
  }

  countOf(question: Question, answer: Habits[Question] | undefined): number {
    return answer === undefined ? 0 : (this.counts.get(question)?.get(answer) ?? 0);
  }

  /** A tie is settled by the answers themselves, so that the order of the code makes no difference. */
  winner<Q extends Question>(question: Q): Habits[Q] | undefined {
    const answers = [...(this.counts.get(question) ?? [])];
    answers.sort(([a, m], [b, n]) => n - m || (String(a) < String(b) ? -1 : 1));
    return answers[0]?.[0] as Habits[Q] | undefined;
  }
}

/**
 * A file follows its neighbours unless it clearly does otherwise. So one more statement seldom changes the answer, and
 * two versions of a file, as in a merge, get the same layout.
 */
export function habitsOf(own: Votes, neighbours: Votes): Habits {
  const ask = <Q extends Question>(question: Q, otherwise: Habits[Q]): Habits[Q] => {
    const [mine, theirs] = [own.winner(question), neighbours.winner(question)];
    const margin = neighbours.countOf(question, theirs) >= WELL_KNOWN ? 2 : 0;
    const differs = own.countOf(question, mine) > 2 * own.countOf(question, theirs) + margin;
    return (differs ? mine : theirs) ?? otherwise;
  };
  const logical = ask('logical', ask('arithmetic', false));
  const arithmetic = ask('arithmetic', logical);
  const step = ask('step', 4);
  const tabs = ask('tabs', false);
  const aligned = (other: Continuation): Continuation => (typeof other === 'number' ? other : 'aligned');
  const call = ask('call', aligned(ask('condition', ask('statement', 'aligned'))));
  const statement = ask('statement', call);
  return {
    spaceBefore: ask('spaceBefore', false),
    spaceInside: ask('spaceInside', false),
    logical,
    arithmetic,
    comparison: ask('comparison', arithmetic),
    ternary: ask('ternary', true),
    assignment: ask('assignment', false),
    call,
    condition: ask('condition', call === step ? 2 * step : call),
    statement,
    step,
    macroBody: ask('macroBody', step),
    hanging: ask('hanging', typeof statement === 'number' ? statement : step),
    tabs,
    continuesWithTabs: ask('continuesWithTabs', tabs),
    braceAlone: ask('braceAlone', false),
    bodyAlone: ask('bodyAlone', true),
    functionBraceAlone: ask('functionBraceAlone', false),
    backslash: ask('backslash', 0),
  };
}

/** Generated blocks have a layout of their own. */
export function withoutBlocks(text: string): string {
  const regions = generatedRegions(text);
  return [...regions, { start: text.length }].map(({ start }, i) => text.slice(regions[i - 1]?.end, start)).join('');
}

class Learner {
  readonly votes = new Votes();
  /** Each way to call a name votes once, so that a file full of `assert( x )` does not speak for all calls. */
  private readonly calls = new Set<string>();

  constructor(
    private readonly text: string,
    private readonly ruler: Ruler,
  ) {}

  read(paragraph: Paragraph, previous: Paragraph | undefined): void {
    const { tokens, lines, directive, isRow } = paragraph;
    const { votes, ruler } = this;
    this.readCalls(paragraph);
    if (directive) return this.readMacro(paragraph);
    const margin = this.marginOf(lines[0]!);
    if (ruler.after(margin) >= ruler.tab) votes.cast('tabs', margin.includes('\t'));
    if (previous?.tokens.at(-1)!.text === '{' && !/^(case|default)$/.test(tokens[0]!.text)) {
      const step = ruler.after(margin) - ruler.after(this.marginOf(previous.lines[0]!));
      if (step > 0 && step <= DEEPEST) votes.cast('step', step);
    }
    if (previous && isHead(previous)) {
      if (tokens[0]!.text !== '{') votes.cast('bodyAlone', true);
      else if (previous.lines.length > 1) votes.cast('braceAlone', true);
    }
    if (margin === '' && tokens.at(-1)!.text === '{' && (tokens.at(-2) ?? previous?.tokens.at(-1))?.text === ')')
      votes.cast('functionBraceAlone', tokens.length === 1);
    if (isConditional(paragraph)) {
      const last = tokens.at(-1)!.text;
      if (last === ';') votes.cast('bodyAlone', false);
      else if (last === '{' && lines.length > 1) votes.cast('braceAlone', false);
    }
    if (lines.length > 1 && !isRow) this.readBreaks(paragraph);
  }

  private marginOf({ start, end }: Line): string {
    return indentOf(this.text.slice(start, end));
  }

  private readCalls({ tokens, body, directive }: Paragraph): void {
    if (directive && directive !== 'define') return;
    for (let at = body + 1; at + 1 < tokens.length; at++) {
      const [name, open, next] = [tokens[at - 1]!, tokens[at]!, tokens[at + 1]!];
      // The `void (` of `void (*f)(int)` is no call.
      if (open.text !== '(' || !isName(name.text) || next.text === '*') continue;
      const [before, inside] = [this.text.slice(name.end, open.start), this.text.slice(open.end, next.start)];
      const spelling = `${name.text}${before}(${inside}`;
      if (before.length > 1 || /[^ ]/.test(before + inside) || this.calls.has(spelling)) continue;
      this.calls.add(spelling);
      this.votes.cast('spaceBefore', before !== '');
      if (next.text !== ')') this.votes.cast('spaceInside', inside !== '');
    }
  }

  private readMacro({ lines, tokens, body }: Paragraph): void {
    const { text, ruler, votes } = this;
    for (const { start, end } of lines) {
      if (text[end - 1] !== '\\') continue;
      const line = text.slice(start, end - 1);
      votes.cast('backslash', /( {3}|\t)$/.test(line) ? ruler.after(line) : 0);
    }
    const below = body === tokens.length && /^\\\r?\n([ \t]+)/.exec(text.slice(lines[0]!.end - 1, lines[0]!.end + 20));
    const offset = below ? ruler.after(below[1]!) - ruler.after(this.marginOf(lines[0]!)) : 0;
    if (offset > 0 && offset <= DEEPEST) votes.cast('macroBody', offset);
  }

  readBreaks(paragraph: Paragraph): void {
    const { tokens, lines } = paragraph;
    const { votes, ruler, text } = this;
    const joints = jointsOf(paragraph);
    const lineOf = (at: number): Line => lines.findLast(({ first }) => first <= at)!;
    const columnOf = (at: number): number => ruler.after(text.slice(lineOf(at).start, tokens[at]?.start ?? 0));
    const margin = this.marginOf(lines[0]!);
    const base = ruler.after(margin);
    const vote = ({ kind, anchor, leads, context, level }: InExpression, line: Line): void => {
      const column = columnOf(line.first);
      const offset = column - base;
      const isStep =
        (offset > 0 && offset <= DEEPEST) || (this.marginOf(line) === `${margin}\t\t` && margin.endsWith('\t'));
      const isPlain = anchor <= lines[0]!.last && level < 1 && isStep;
      if (kind === 'words') return;
      if (kind !== 'comma' && kind !== 'open') votes.cast(kind, leads);
      if (Math.floor(column / ruler.tab) > Math.floor(base / ruler.tab))
        votes.cast('continuesWithTabs', this.marginOf(line).lastIndexOf('\t') > margin.lastIndexOf('\t'));
      if (kind === 'open' || kind === 'assignment') return isPlain ? votes.cast('hanging', offset) : undefined;
      // Arguments that all stand below the name say nothing about those that start beside it.
      if (lineOf(anchor).first === anchor) return;
      if (column === columnOf(anchor)) votes.cast(context, 'aligned');
      else if (leads && columnOf(line.first + 1) === columnOf(anchor)) votes.cast(context, 'operands');
      else if (isPlain) votes.cast(context, offset);
    };
    for (const line of lines) {
      const joint = joints[line.first];
      if (isInExpression(joint)) vote(joint, line);
      votes.widestBroken = Math.max(votes.widestBroken, ruler.after(text.slice(line.start, line.end)));
    }
  }
}

const isConditional = ({ tokens }: Paragraph): boolean =>
  tokens.slice(0, 3).some(({ text }) => CONTROL.test(text) && text !== 'while');
const isHead = (paragraph: Paragraph): boolean => isConditional(paragraph) && paragraph.tokens.at(-1)!.text === ')';

/** A statement that the author has broken already goes on as it began. */
export function habitsIn(paragraph: Paragraph, text: string, ruler: Ruler, ofFile: Habits): Habits {
  if (paragraph.lines.length === 1) return ofFile;
  const learner = new Learner(text, ruler);
  learner.readBreaks(paragraph);
  const own = <Q extends Question>(question: Q): Habits[Q] => learner.votes.winner(question) ?? ofFile[question];
  const [logical, arithmetic, ternary] = [own('logical'), own('arithmetic'), own('ternary')];
  return {
    ...ofFile,
    logical,
    arithmetic,
    ternary,
    call: own('call'),
    condition: own('condition'),
    statement: own('statement'),
  };
}

export function votesIn(whole: string, ruler: Ruler): Votes {
  const text = withoutBlocks(whole).slice(0, SAMPLE);
  const learner = new Learner(text, ruler);
  let previous: Paragraph | undefined;
  for (const paragraph of new Code(text).paragraphs()) {
    learner.read(paragraph, previous);
    if (!paragraph.directive) previous = paragraph;
  }
  return learner.votes;
}
