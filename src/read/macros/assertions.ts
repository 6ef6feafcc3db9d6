/**
 * Tells whether a string that `#` makes is known to be the message of an assertion, which alone may show a new
 * spelling. It is if it can only be reached through a test of the macro's arguments, on a path that ends the program
 * as failed. The macro's name does not count:
 *
 *     #define NEED(c) if (!(c)) { puts(#c); abort(); }       an assertion
 *     #define ASSERT_LINE(p) drive(#p, p)                    none: it tests nothing
 *     #define CHECK(c) if (!(c)) puts(#c)                    none: the program goes on, and this is its output
 */
import { basename } from 'node:path';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { HASH } from '../../c/lex/symbols.js';
import { argumentsAt, enclosingCalls, inMacrosNamed } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { childFor, enclosing, hasFault, type Node, textsOf, tokensFrom } from '../../c/outline/tree.js';
import type { Quotation } from '../model.js';

const ABORTS = /^(abort|__builtin_(abort|trap|unreachable)|__assert_fail)$/;
const EXITS = /^(exit|_exit|_Exit|quick_exit|v?errx?)$/;
const SUCCESS = /^(0|EXIT_SUCCESS)$/;
const STATIC_ASSERTION = /^(_Static_assert|static_assert)$/;
const NORETURN = /^(_Noreturn|(__)?noreturn(__)?)$/;
/** After these the program carries on somewhere else. */
const RESUMES = /longjmp|^(pthread|thrd)_exit$/;
const JUMPS = /^(return|goto|break|continue)$/;
/** The nodes that run all their children. */
const SEQUENCES = /^((compound|expression|do)_statement|(parenthesized|comma|cast)_expression|else_clause)$/;

/** The tokens of a macro's body that an argument takes the place of. */
export function usesOfArgument(macro: Macro, argument: number, sources: Sources): SourceToken[] {
  const { parameterSyms, variadic, bodyStart, bodyEnd } = macro;
  const parameter = parameterSyms[variadic ? Math.min(argument, parameterSyms.length - 1) : argument];
  return tokensFrom(bodyStart, bodyEnd).filter((token) => sources.sym(token) === parameter);
}

/** The test that decides whether a node runs, if its parent makes one. */
function testBefore({ field, parent }: Node): Node | undefined {
  if (field === 'consequence' || field === 'alternative') return childFor(parent!, /^condition$/);
  const isLogical = field === 'right' && /^(\|\||&&)$/.test(childFor(parent!, /^operator$/)?.type ?? '');
  return isLogical ? childFor(parent!, /^left$/) : undefined;
}

export class Assertions {
  private static readonly known = new WeakMap<Sources, Assertions>();
  private readonly answers = new Map<string, boolean>();

  private constructor(private readonly sources: Sources) {}

  static of(sources: Sources): Assertions {
    if (!this.known.has(sources)) this.known.set(sources, new Assertions(sources));
    return this.known.get(sources)!;
  }

  /** The assertion may apply `#` itself, or pass its argument to a macro that does. */
  isMessage({ operator, macro, parameter, text }: Quotation): boolean {
    if (operator !== '#') return false;
    return this.quotesForMessage(macro, parameter) || text.some(({ first }) => this.isInMessage(first));
  }

  /** Whether each `#` that the macro's own body applies to the argument makes a message. */
  quotesForMessage(macro: Macro, argument: number): boolean {
    const { sources } = this;
    // C11 7.2.1.1 says what the library's `assert` does, however it is written.
    if (macro.name === 'assert' && !macro.file.owned && basename(macro.file.path) === 'assert.h') return true;
    return this.remember(`# ${macro.id} ${argument}`, () => {
      const operands = usesOfArgument(macro, argument, sources).filter((token) => sources.sym(token - 1) === HASH);
      return operands.length > 0 && operands.every((token) => this.isInMessage(token));
    });
  }

  /** Whether the argument ends up in a string that is no message: by the macro's `own` `#`, or that of one it invokes. */
  outputOf(macro: Macro, argument: number): 'own' | 'passed-on' | undefined {
    const { sources } = this;
    const uses = usesOfArgument(macro, argument, sources);
    const isOperand = (token: SourceToken): boolean => sources.sym(token - 1) === HASH;
    const isPassedOn = (token: SourceToken): boolean =>
      [...enclosingCalls(token, sources)].some((call) =>
        sources.definitionsOf(call.name).some((inner) => this.outputOf(inner, call.argument)),
      );
    const passesOn = () => uses.some((token) => !isOperand(token) && isPassedOn(token) && !this.isInMessage(token));
    if (this.remember(`( ${macro.id} ${argument}`, passesOn)) return 'passed-on';
    return uses.some(isOperand) && !this.quotesForMessage(macro, argument) ? 'own' : undefined;
  }

  /** A question that leads back to itself gets a no. */
  private remember(question: string, answer: () => boolean): boolean {
    if (!this.answers.has(question)) this.answers.set(question, false).set(question, answer());
    return this.answers.get(question)!;
  }

  private isInMessage(token: SourceToken): boolean {
    const calls = () => [...enclosingCalls(token, this.sources)];
    return this.remember(
      `${token}`,
      () => this.isOnFailingPath(token) || calls().some(({ name, argument }) => this.takesMessage(name, argument)),
    );
  }

  /** Whether an argument only ever becomes a message, as the second of `NEED_THAT(c, why)` does. */
  private takesMessage(name: string, argument: number): boolean {
    if (STATIC_ASSERTION.test(name)) return argument === 1;
    const { sources } = this;
    return this.remember(`${name} ${argument}`, () => {
      const macros = sources.definitionsOf(name);
      const uses = macros.flatMap((macro) => usesOfArgument(macro, argument, sources));
      return (
        uses.length > 0 && macros.every(({ parameters }) => parameters) && uses.every((use) => this.isInMessage(use))
      );
    });
  }

  private isOnFailingPath(token: SourceToken): boolean {
    const { sources } = this;
    const parameters = sources.macroAt(token)?.parameterSyms ?? [];
    if (parameters.length === 0) return false;
    const isOfArguments = ({ first, last }: Node): boolean =>
      tokensFrom(first, last + 1).some((at) => parameters.includes(sources.sym(at)) && sources.sym(at - 1) !== HASH);
    for (let node = Outline.of(sources).leavesAt(token).at(0); node; node = node.parent) {
      const test = testBefore(node);
      if (test && isOfArguments(test) && this.alwaysFails(node)) return true;
    }
    return false;
  }

  /** The words of some text, and those of the project's macros that it uses. */
  private wordsIn({ first, last }: Pick<Node, 'first' | 'last'>): string[] {
    const words = textsOf(this.sources, first, last + 1);
    return [...words, ...inMacrosNamed(words, this.sources).map((token) => this.sources.text(token))];
  }

  private alwaysFails(node: Node): boolean {
    return !hasFault(node) && this.fails(node) && !this.wordsIn(node).some((it) => JUMPS.test(it) || RESUMES.test(it));
  }

  /** Whether the code ends the program as failed, or halts it in an endless loop, provided that it does not jump. */
  private fails(node: Node): boolean {
    const { type, children, first } = node;
    if (SEQUENCES.test(type)) return children.some((child) => this.fails(child));
    if (type === 'for_statement' || type === 'while_statement') {
      const test = childFor(node, /^condition$/);
      return !test || /^\( (1|true) \)$/.test(textsOf(this.sources, test.first, test.last + 1).join(' '));
    }
    const callee = type === 'call_expression' ? children[0]! : node;
    if (callee.type !== 'identifier' || callee.last !== first) return false;
    const name = this.sources.text(first);
    if (callee === node && this.sources.definitionsOf(name).length === 0) return false;
    if (EXITS.test(name) && SUCCESS.test(argumentsAt(first + 1, this.sources).list[0]?.join('') ?? '')) return false;
    return this.remember(`${name}()`, () => this.callFails(name));
  }

  private callFails(name: string): boolean {
    const { sources } = this;
    const outline = Outline.of(sources);
    const bodyFails = (token: SourceToken): boolean =>
      outline.leavesAt(token).every((leaf) => {
        const body = enclosing(leaf, /^function_definition$/)?.children.at(-1);
        return body !== undefined && this.alwaysFails(body);
      });
    const macros = sources.definitionsOf(name);
    if (macros.length > 0) return macros.every(({ bodyStart, bodyEnd }) => bodyStart < bodyEnd && bodyFails(bodyStart));
    if (ABORTS.test(name) || EXITS.test(name)) return true;
    const functions = outline.functionsNamed(sources.intern(name));
    // An `#if` in the function may take its `abort()` away.
    const hasArms = functions.some(({ first, last }) => tokensFrom(first, last).some((at) => sources.inDirective(at)));
    if (!hasArms && functions.length > 0 && functions.every(({ body }) => body !== undefined && bodyFails(body)))
      return true;
    const mayEndWell = (word: string): boolean => RESUMES.test(word) || EXITS.test(word);
    return !RESUMES.test(name) && !functions.some((it) => this.wordsIn(it).some(mayEndWell)) && this.isNoreturn(name);
  }

  /** Whether a declaration in any file says so outside its parameters, perhaps through a macro. */
  private isNoreturn(name: string): boolean {
    const { sources } = this;
    const [{ syms }, sym] = [sources.tokens, sources.intern(name)];
    for (let token = syms.indexOf(sym); token >= 0; token = syms.indexOf(sym, token + 1)) {
      const head = Outline.of(sources).pieceAt(token)?.head ?? [];
      if (!head.includes(token)) continue;
      const { next } = argumentsAt(token + 1, sources);
      const words = new Set(head.filter((at) => at < token || at >= next).map((at) => sources.text(at)));
      for (const word of words) {
        if (NORETURN.test(word)) return true;
        for (const { bodyStart, bodyEnd } of sources.definitionsOf(word))
          for (const inner of textsOf(sources, bodyStart, bodyEnd)) words.add(inner);
      }
    }
    return false;
  }
}

/**
 * The macro whose whole body is this run of a quotation's text. Such a macro was expanded first, so the string shows
 * its body: `TEXT(TWICE(t))` gives `"((t) + (t))"`.
 */
export function expandedIn({ first }: Quotation['text'][number], sources: Sources): Macro | undefined {
  const macro = sources.macroAt(first);
  return macro?.bodyStart === first ? macro : undefined;
}

/** The names of the macros whose bodies show in a string that must not change. */
export function stringifiedMacros(quotations: readonly Quotation[], sources: Sources): Set<string> {
  const names = new Set<string>();
  for (const quotation of quotations) {
    const macros = quotation.operator === '#' ? quotation.text.flatMap((run) => expandedIn(run, sources) ?? []) : [];
    if (macros.length > 0 && !Assertions.of(sources).isMessage(quotation))
      for (const { name } of macros) names.add(name);
  }
  return names;
}
