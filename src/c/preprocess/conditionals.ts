/** Chooses the arm of a conditional (C11 6.10.1), under the pins of a configuration if there is one. */
import { Condition } from './condition.js';
import type { Definition } from '../lex/definition.js';
import type { Directive } from '../lex/directives.js';
import { PLAIN } from '../lex/lexer.js';
import type { Sym } from '../lex/provenance.js';
import type { Reader } from './reader.js';
import { IDENTIFIER } from '../lex/symbols.js';
import type { Workspace } from './workspace.js';

export class Conditionals {
  private readonly condition: Condition;

  constructor(
    private readonly workspace: Workspace,
    private readonly reader: Reader,
    private readonly forced: ReadonlySet<Directive> | undefined,
  ) {
    const { sources, records, macros } = workspace;
    const input = {
      next: () => this.next(),
      unexpanded: () => records.sym(reader.expander.unexpanded(true)),
      isDefined: (name: Sym) => macros.isDefined(name),
      valueOf: (name: Sym) => this.valueOf(name),
    };
    this.condition = new Condition(sources.symbols, input, reader.options.compiler.target.charIsSigned);
  }

  /** The arm to take, or the `#endif` if there is none. */
  choose(opener: Directive, owned: boolean): Directive {
    const { macros } = this.workspace;
    let arm = this.forcedArm(opener);
    if (arm === undefined) {
      macros.pinsHold = owned;
      for (arm = opener; arm.next !== undefined && !this.holds(arm);) arm = arm.next;
      macros.pinsHold = false;
    }
    if (owned && arm.next !== undefined) this.uncover(arm);
    return arm;
  }

  /** `#ifndef X` then `#define X` supplies a default, after which X is defined in every configuration. */
  noteDefinition(definition: Definition, around: Directive | undefined): void {
    const { pins } = this.workspace.macros;
    const { sym } = definition;
    if ((definition.isDefault ??= this.isTested(sym, around)) && pins.get(sym) === 'undefined')
      pins.set(sym, undefined);
  }

  private isTested(sym: Sym, around: Directive | undefined): boolean {
    const { syms } = this.workspace.sources.tokens;
    for (let arm = around; arm !== undefined; arm = arm.previous ?? arm.parent)
      for (let token = arm.operand; token < arm.end; token++) if (syms[token] === sym) return true;
    return false;
  }

  private forcedArm(opener: Directive): Directive | undefined {
    if (!this.forced?.size) return undefined;
    for (let arm: Directive | undefined = opener; arm; arm = arm.next) if (this.forced.has(arm)) return arm;
    return undefined;
  }

  /**
   * Removes a macro that is pinned as undefined, if the chosen arm spells it. It may be a function there:
   *
   *     #ifndef hook
   *     int hook(void);
   */
  private uncover(arm: Directive): void {
    const { macros, sources } = this.workspace;
    const { syms } = sources.tokens;
    for (let tested: Directive | undefined = arm; tested !== undefined; tested = tested.previous) {
      for (let token = tested.operand; token < tested.end; token++) {
        const sym = syms[token]!;
        if (macros.pins.get(sym) !== 'undefined' || (macros.bindings.get(sym) ?? -1) < 0) continue;
        for (let at = arm.end; at < arm.next!.hash; at++) {
          if (syms[at] === sym && !sources.inDirective(at)) macros.undefine(sym);
        }
      }
    }
  }

  private holds(arm: Directive): boolean {
    const { reader, condition } = this;
    const { sources, macros } = this.workspace;
    const { kind, operand } = arm;
    if (kind === 'else') return true;
    if (kind === 'if' || kind === 'elif') {
      const holds = reader.expanding(arm, () => condition.evaluate(arm.hash));
      if (condition.problem !== undefined) reader.report(condition.problem, arm.hash, 'bad-directive');
      return holds;
    }
    const name = sources.sym(operand);
    if (operand < arm.end && sources.symbols.kinds[name] === IDENTIFIER) {
      return macros.isDefined(name) === (kind === 'ifdef' || kind === 'elifdef');
    }
    reader.report(`#${kind} needs the name of a macro`, arm.hash, 'bad-directive');
    return false;
  }

  /** The preprocessor cannot compute with a struct, so the tokens that a condition expands are flagged as plain. */
  private next(): Sym {
    const { records, sources } = this.workspace;
    const record = this.reader.expander.next();
    records.flag(record, sources.tokens.flags, PLAIN);
    return this.reader.isTransparent(record) ? this.next() : records.sym(record);
  }

  private valueOf(name: Sym): bigint {
    const pin = this.workspace.macros.pinOf(name);
    if (pin !== undefined) return pin === 'defined' ? 1n : pin === 'undefined' ? 0n : pin;
    return this.reader.options.compiler.standard >= 2023 && this.workspace.sources.spelling(name) === 'true' ? 1n : 0n;
  }
}
