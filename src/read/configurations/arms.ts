/** What can be told of the arms of conditionals from their text. */
import { cached } from '../../base/collections.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { SCALAR_SWITCH } from '../../project/files/markers.js';
import type { TokenRange } from './declared-names.js';
import { type Formula, type Lookup, conditionOf, parseFormula, valueOf } from './formula.js';

/** Why no C configuration takes an arm. */
type Exclusion = 'never' | 'c++';

const PLATFORM_NAME = /^(__|_(WIN|MSC_|M_|AIX|ARCH_|LP64|ILP32|POSIX_|XOPEN_))/;

export class Arms {
  readonly neverDefined: readonly Sym[];
  private readonly conditions = new Map<Directive, Formula>();
  private readonly conditionsByText = new Map<string, Formula>();
  private readonly exclusions = new Map<Directive, Exclusion | undefined>();
  private readonly ruledOut = new Map<Directive, Exclusion | undefined>();
  private readonly code = new Map<LexedFile, Map<Directive | undefined, TokenRange[]>>();
  private readonly platform = new Map<Sym, boolean>();

  constructor(private readonly sources: SourceStore) {
    this.neverDefined = ['__cplusplus', 'c_plusplus', '__OBJC__', '__ASSEMBLER__', SCALAR_SWITCH].map((name) =>
      sources.intern(name),
    );
  }

  conditionOf(arm: Directive): Formula {
    return cached(this.conditions, arm, () => {
      // Conditions that are spelled alike are one object, so that the solver can tell a repeat.
      const text = `${arm.kind} ${this.sources.tokens.syms.subarray(arm.operand, arm.end).join()}`;
      return cached(this.conditionsByText, text, () => conditionOf(this.sources, arm));
    });
  }

  around({ nameToken }: Definition): Directive | undefined {
    return this.sources.armAt(nameToken);
  }

  bodyOf({ bodyStart, bodyEnd, parameters }: Definition): Formula {
    return parameters === undefined ? parseFormula(this.sources, bodyStart, bodyEnd) : { kind: 'opaque' };
  }

  /** The text outside directives of each arm that has any, without that of the arms inside it. */
  codeOf(lexed: LexedFile): ReadonlyMap<Directive | undefined, readonly TokenRange[]> {
    const known = this.code.get(lexed);
    if (known !== undefined) return known;
    const code = new Map<Directive | undefined, TokenRange[]>();
    const add = (arm: Directive | undefined, first: SourceToken, end: SourceToken): void => {
      if (first < end) cached(code, arm, () => []).push({ first, end });
    };
    const { directives } = lexed;
    add(undefined, lexed.first, directives[0]?.hash ?? lexed.end);
    for (const directive of directives) {
      const arm = directive.next === undefined ? directive.parent : directive;
      add(arm, directive.end, directives[directive.index + 1]?.hash ?? lexed.end);
    }
    this.code.set(lexed, code);
    return code;
  }

  /** Why the arm, or one around it, is never compiled as C. */
  exclusionOf(arm: Directive | undefined): Exclusion | undefined {
    const unsettled: Directive[] = [];
    for (; arm !== undefined && !this.exclusions.has(arm); arm = arm.parent) unsettled.push(arm);
    let exclusion = arm && this.exclusions.get(arm);
    for (const each of unsettled.reverse()) this.exclusions.set(each, (exclusion ??= this.ownExclusion(each)));
    return exclusion;
  }

  private ownExclusion(arm: Directive): Exclusion | undefined {
    if (!this.ruledOut.has(arm)) this.ruleOutIn(arm.opener!);
    return this.ruledOut.get(arm);
  }

  /** An arm is ruled out if its condition never holds, or that of an earlier one always does. */
  private ruleOutIn(opener: Directive): void {
    const inC: Lookup = (_, sym) => (this.neverDefined.includes(sym) ? 0n : undefined);
    let settled: Exclusion | undefined;
    for (let arm = opener; arm.next !== undefined; arm = arm.next) {
      const condition = this.conditionOf(arm);
      const value = valueOf(condition, inC);
      const why = value === undefined || valueOf(condition, () => undefined) !== undefined ? 'never' : 'c++';
      this.ruledOut.set(arm, settled ?? (value === 0n ? why : undefined));
      if (value) settled ??= why;
    }
  }

  /** Whether it is the `#ifndef X` right before a `#define X`, which the first inclusion always takes. */
  isGuard(arm: Directive): boolean {
    const formula = this.conditionOf(arm);
    if (arm.opener !== arm || formula.kind !== 'not' || formula.operand.kind !== 'defined') return false;
    return this.sources.lexedAt(arm.hash).directives[arm.index + 1]?.definition?.sym === formula.operand.sym;
  }

  /** Whether the condition cannot be swayed by the project's own options alone. */
  private testsPlatform(formula: Formula): boolean {
    if (formula.kind === 'not') return this.testsPlatform(formula.operand);
    if (formula.kind !== 'binary') {
      return (formula.kind === 'name' || formula.kind === 'defined') && this.describesPlatform(formula.sym);
    }
    const [left, right] = [this.testsPlatform(formula.left), this.testsPlatform(formula.right)];
    return formula.operator === '||' ? left && right : left || right;
  }

  /** Whether the compiler or the system defines the macro, or the project does only in reply to such macros. */
  describesPlatform(sym: Sym): boolean {
    let answer = this.platform.get(sym);
    if (answer !== undefined) return answer;
    this.platform.set(sym, false);
    const definitions = this.sources
      .definitionsOfSym(sym)
      .filter(({ standIn, file }) => !standIn && file.path !== '<command line>');
    const isDetected = ({ nameToken }: Definition): boolean => {
      for (let arm = this.sources.armAt(nameToken); arm !== undefined; arm = arm.previous ?? arm.parent) {
        if (arm.kind !== 'else') return this.testsPlatform(this.conditionOf(arm));
      }
      return false;
    };
    answer =
      PLATFORM_NAME.test(this.sources.spelling(sym)) ||
      definitions.some(({ file }) => !file.owned) ||
      (definitions.length > 0 && definitions.every(isDetected));
    this.platform.set(sym, answer);
    return answer;
  }
}
