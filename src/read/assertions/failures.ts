/**
 * Tells whether running some code makes the program end as failed. It may do so at once, or leave word for `main`:
 *
 *     abort();           and any function or macro that ends so
 *     failures++;        if `main` goes on to `return failures != 0;`
 *     return 1;          if each caller passes that on, as `if (test()) failures++;` does
 *     goto fail;         if what follows the label does one of these; `longjmp` likewise
 */
import type { SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt, inMacrosNamed } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { childFor, hasFault, type Node, textsOf, tokensFrom } from '../../c/outline/tree.js';
import { functionAround, leafAt, placesOf, spelling } from './occurrences.js';
import { POSITIVE, valuesOf } from './values.js';
import { argumentsOf, EXITS, Verdicts } from './verdicts.js';

const ABORTS = /^(abort|__builtin_(abort|trap|unreachable)|__assert_fail)$/;
const SUCCESS = /^(0|EXIT_SUCCESS)$/;
const NORETURN = /^(_Noreturn|(__)?noreturn(__)?)$/;
/** After these the program carries on somewhere else. */
const RESUMES = /longjmp|^(pthread|thrd)_exit$/;
const JUMPS = /^(return|goto|break|continue)$/;
/** The nodes that run all their children. */
const SEQUENCES = /^((compound|expression|do|labeled)_statement|(parenthesized|comma|cast)_expression|else_clause)$/;

type Span = Pick<Node, 'first' | 'last'>;

export class Failures extends Verdicts {
  /** Whether these statements, run in turn, come to one that fails before any may jump away. */
  alwaysFails(nodes: readonly Node[]): boolean {
    for (const node of nodes) {
      if (hasFault(node)) return false;
      if (this.fails(node)) return true;
      if (this.mayJump(node) || this.mayExitWell(node)) return false;
    }
    return false;
  }

  mayJump(node: Node): boolean {
    return this.wordsIn(node).some((word) => JUMPS.test(word) || RESUMES.test(word));
  }

  /** Whether it has an `exit(0)`: in its own text, in a macro, or in a function that one of those calls. */
  mayExitWell(node: Span): boolean {
    const { sources } = this;
    const exits = (span: Span): boolean =>
      this.tokensIn(span).some((token) => EXITS.test(sources.text(token)) && SUCCESS.test(this.statusAfter(token)));
    const calleeExits = (token: SourceToken): boolean =>
      sources.text(token + 1) === '(' &&
      this.remember(`${sources.text(token)}() exits`, () =>
        Outline.of(sources).functionsNamed(sources.sym(token)).some(exits),
      );
    return exits(node) || this.tokensIn(node).some(calleeExits);
  }

  private statusAfter(callee: SourceToken): string {
    return argumentsAt(callee + 1, this.sources).list[0]?.join('') ?? '';
  }

  /** The tokens of some text, and those of the project's macros that it uses. */
  private tokensIn({ first, last }: Span): SourceToken[] {
    return tokensFrom(first, last + 1).concat(inMacrosNamed(textsOf(this.sources, first, last + 1), this.sources));
  }

  private wordsIn(span: Span): string[] {
    return this.tokensIn(span).map((token) => this.sources.text(token));
  }

  private fails(node: Node): boolean {
    const { sources } = this;
    const { type, children, first } = node;
    const part = (field: string): Node | undefined => childFor(node, new RegExp(`^${field}$`));
    if (SEQUENCES.test(type)) return this.alwaysFails(children);
    switch (type) {
      // An endless loop halts the program.
      case 'for_statement':
      case 'while_statement': {
        const test = part('condition');
        return (!test || valuesOf(test, sources)?.join() === '1') && !this.mayJump(node);
      }
      case 'if_statement':
        return [part('consequence'), part('alternative')].every((branch) => branch && this.fails(branch));
      case 'return_statement':
        return !!valuesOf(children[1]!, sources)?.every((value) => this.isReturnedAsFailure(first, value));
      case 'goto_statement':
        return this.remember(`goto ${first}`, () => this.labelFails(part('label')!.first));
      case 'update_expression':
        return part('operator')!.type === '++' && this.isStoredAsFailure(part('argument')!, POSITIVE);
      case 'assignment_expression':
        return !!valuesOf(part('right')!, sources)?.every((value) => this.isFailure(part('right')!, value));
      default:
        return this.invocationFails(node);
    }
  }

  private labelFails(label: SourceToken): boolean {
    const { sources } = this;
    const failsIn = (place: SourceToken): boolean => {
      const definition = functionAround(place, sources);
      return (definition ? spelling(sources.text(label), definition, sources) : []).some((token) => {
        const statement = leafAt(token, sources)?.parent;
        return statement?.type === 'labeled_statement' && this.alwaysFails([statement, ...this.after(statement)]);
      });
    };
    const places = placesOf(label, sources);
    return places.length > 0 && places.every(failsIn);
  }

  /** For a call, or the name of a macro. */
  private invocationFails(node: Node): boolean {
    const { sources } = this;
    const callee = node.type === 'call_expression' ? node.children[0]! : node;
    if (callee.type !== 'identifier' || callee.last !== node.first) return false;
    const name = sources.text(node.first);
    if (callee === node && sources.definitionsOf(name).length === 0) return false;
    const status = this.statusAfter(node.first);
    if (EXITS.test(name) && SUCCESS.test(status)) return false;
    if (name === 'raise') return status === 'SIGABRT';
    if (!/^(sig|_)?longjmp$/.test(name)) return this.remember(`${name}()`, () => this.callFails(name));
    const [buffer, value] = argumentsOf(node);
    return !!value && !!valuesOf(value, sources)?.every((each) => this.isResumedAsFailure(buffer!, each || 1));
  }

  private callFails(name: string): boolean {
    const { sources } = this;
    const outline = Outline.of(sources);
    const bodyFails = (token: SourceToken): boolean => {
      const body = functionAround(token, sources)?.children.at(-1);
      return body !== undefined && this.alwaysFails([body]);
    };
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
