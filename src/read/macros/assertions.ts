/**
 * Tells whether a string that `#` makes is known to be the message of an assertion, which alone may show a new
 * spelling. It is if it can only be reached through a test of the macro's arguments, on a path that makes the program
 * end as failed, so that no passing run shows it. `../assertions/failures.ts` follows that path. Names do not count:
 *
 *     #define NEED(c) if (!(c)) { puts(#c); abort(); }       an assertion
 *     #define TEST(c) if (!(c)) { puts(#c); failed++; }      one too, if `main` returns `failed != 0`
 *     #define ASSERT_LINE(p) drive(#p, p)                    none: it tests nothing
 *     #define CHECK(c) if (!(c)) puts(#c)                    none: the program goes on, and this is its output
 */
import { basename } from 'node:path';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { HASH } from '../../c/lex/symbols.js';
import { enclosingCalls } from '../../c/outline/calls.js';
import { isDeclared } from '../../c/outline/names.js';
import { childFor, enclosing, type Node, tokensFrom } from '../../c/outline/tree.js';
import { Failures } from '../assertions/failures.js';
import {
  functionAround,
  isParameter,
  leafAt,
  spelling,
  usesInCallee,
  usesOfArgument,
} from '../assertions/occurrences.js';
import type { Quotation } from '../model.js';

export { usesOfArgument };

const STATIC_ASSERTION = /^(_Static_assert|static_assert)$/;
/** The functions behind the assertions of cmocka and CUnit, which show their text only when a test fails. */
const LIBRARY_CHECKS = /^(_assert_(true|false|return_code)|CU_assertImplementation)$/;
const STORES = /^(init_declarator|assignment_expression)$/;

/** The test that decides whether a node runs, if its parent makes one. */
function testBefore({ field, parent }: Node): Node | undefined {
  const isLoopBody = field === 'body' && parent!.type === 'while_statement';
  if (field === 'consequence' || field === 'alternative' || isLoopBody) return childFor(parent!, /^condition$/);
  const isLogical = field === 'right' && /^(\|\||&&)$/.test(childFor(parent!, /^operator$/)?.type ?? '');
  return isLogical ? childFor(parent!, /^left$/) : undefined;
}

export class Assertions {
  private static readonly known = new WeakMap<Sources, Assertions>();
  private readonly failures: Failures;

  private constructor(private readonly sources: Sources) {
    this.failures = new Failures(sources);
  }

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
    return this.failures.remember(`# ${macro.id} ${argument}`, () => {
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
    if (this.failures.remember(`( ${macro.id} ${argument}`, passesOn)) return 'passed-on';
    return uses.some(isOperand) && !this.quotesForMessage(macro, argument) ? 'own' : undefined;
  }

  /** `isPassed` is set for a use of a parameter. Other text of a function is no check's own. */
  private isInMessage(token: SourceToken, isPassed = !!this.sources.macroAt(token)?.parameters): boolean {
    const calls = () => [...enclosingCalls(token, this.sources)];
    return this.failures.remember(
      `message ${token} ${isPassed}`,
      () =>
        (isPassed && this.isOnFailingPath(token)) ||
        calls().some(({ name, argument }) => this.takesMessage(name, argument)),
    );
  }

  /** Whether a macro or function only ever makes a message of an argument, as `need(ok, why)` does of its second. */
  private takesMessage(name: string, argument: number): boolean {
    if (STATIC_ASSERTION.test(name)) return argument === 1;
    if (LIBRARY_CHECKS.test(name)) return argument > 0;
    return this.failures.remember(`takes ${name} ${argument}`, () => {
      const uses = usesInCallee(name, argument, this.sources).flatMap((each) => each ?? [undefined]);
      return uses.length > 0 && uses.every((use) => use !== undefined && this.isInMessage(use, true));
    });
  }

  /** Whether it names a parameter, or a variable that was computed from one above, as in `int got = (call);`. */
  private dependsOnArguments({ first, last }: Node): boolean {
    const { sources } = this;
    const isGiven = (target: SourceToken): boolean => {
      const leaf = leafAt(target, sources);
      const store = leaf?.field === 'left' ? leaf.parent : leaf && isDeclared(leaf) && enclosing(leaf, STORES);
      return (
        !!store && STORES.test(store.type) && store.last < first && this.dependsOnArguments(store.children.at(-1)!)
      );
    };
    const definition = functionAround(first, sources);
    const isComputed = (at: SourceToken): boolean =>
      leafAt(at, sources)?.type === 'identifier' &&
      this.failures.remember(`computed ${at}`, () => spelling(sources.text(at), definition!, sources).some(isGiven));
    return tokensFrom(first, last + 1).some(
      (at) => sources.sym(at - 1) !== HASH && (isParameter(at, sources) || (!!definition && isComputed(at))),
    );
  }

  private isOnFailingPath(token: SourceToken): boolean {
    const { sources, failures } = this;
    const isOfArguments = (test: Node | undefined): boolean => !!test && this.dependsOnArguments(test);
    /** As `if (ok) return;` is. */
    const isGuard = (statement: Node): boolean =>
      statement.type === 'if_statement' &&
      isOfArguments(childFor(statement, /^condition$/)) &&
      failures.mayJump(statement);
    for (let node = leafAt(token, sources); node?.parent; node = node.parent) {
      if (isOfArguments(testBefore(node)) && failures.alwaysFails([node])) return true;
      const { children } = node.parent;
      const guard = children.slice(0, children.indexOf(node)).findLast(isGuard);
      const rest = guard && failures.after(guard);
      if (rest && failures.alwaysFails(rest)) return true;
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
