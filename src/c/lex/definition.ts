/** Parses a `#define`, and works out what substitution needs to know of its body. */
import type { SourceFile } from '../../project/model.js';
import { SPACE, type TokenTable } from './lexer.js';
import type { SourceToken, Sym } from './provenance.js';
import { CLOSE, COMMA, ELLIPSIS, HASH, IDENTIFIER, OPEN, PASTE, type Symbols, VA_ARGS, VA_OPT } from './symbols.js';

export interface BodyShape {
  /** For each body token, the parameter that it names, or -1. */
  readonly parameterAt: readonly number[];
  /** For each parameter, whether its argument is needed fully expanded. */
  readonly expands: readonly boolean[];
  /** The parameters whose arguments never reach the output, or only as strings. */
  readonly dropped: readonly number[];
}

/** One `#define`. The same directive is the same object in every unit. */
export class Definition {
  /** Its index among the definitions of the run. */
  id = 0;
  /** Set while its replacement is rescanned (C11 6.10.3.4). */
  active = false;
  /** Set for a stand-in that gives a pinned macro a value. */
  standIn = false;
  /** Set once any unit has expanded it. */
  used = false;
  /** Whether it only supplies a default, as under `#ifndef` of its own name. Undefined until that is first asked. */
  isDefault: boolean | undefined = undefined;
  /** The message of the limit that an invocation of it has passed. The next large one is given up early. */
  exceeded: string | undefined = undefined;
  private knownShape: BodyShape | undefined = undefined;

  constructor(
    readonly name: string,
    readonly sym: Sym,
    readonly nameToken: SourceToken,
    /** Undefined for an object-like macro. `...` is named `__VA_ARGS__`. */
    readonly parameters: readonly string[] | undefined,
    readonly parameterSyms: readonly Sym[],
    readonly variadic: boolean,
    /** The body runs from `bodyStart` up to, not including, `bodyEnd`. */
    readonly bodyStart: SourceToken,
    readonly bodyEnd: SourceToken,
    /** Predefined and command-line macros lie in files that are not owned. */
    readonly file: SourceFile,
  ) {}

  shape(syms: Int32Array): BodyShape {
    return (this.knownShape ??= this.findShape(syms));
  }

  private findShape(syms: Int32Array): BodyShape {
    const { bodyStart, bodyEnd, parameterSyms } = this;
    const parameterAt: number[] = [];
    const expands = parameterSyms.map(() => false);
    const dropped = new Set(parameterSyms.keys());
    for (let token = bodyStart; token < bodyEnd; token++) {
      const sym = syms[token]!;
      const parameter = parameterSyms.indexOf(sym);
      parameterAt.push(parameter);
      if (syms[token - 1] !== HASH) dropped.delete(parameter);
      if (sym === VA_OPT && this.variadic) expands[parameterSyms.length - 1] = true;
      else if (parameter >= 0 && !this.isOperand(token, syms)) expands[parameter] = true;
    }
    return { parameterAt, expands, dropped: [...dropped] };
  }

  /** Whether a body token is an operand of `#` or `##`. */
  isOperand(token: SourceToken, syms: Int32Array): boolean {
    const before = token > this.bodyStart ? syms[token - 1] : 0;
    return before === HASH || before === PASTE || (token + 1 < this.bodyEnd && syms[token + 1] === PASTE);
  }
}

/** Parses what follows `#define`, up to `end`. Undefined if it is malformed. */
export function parseDefinition(
  name: SourceToken,
  end: SourceToken,
  file: SourceFile,
  { syms, flags }: TokenTable,
  { kinds, spellings }: Symbols,
): Definition | undefined {
  const sym = syms[name]!;
  if (name >= end || kinds[sym] !== IDENTIFIER) return undefined;
  let at = name + 1;
  if (at === end || syms[at] !== OPEN || (flags[at]! & SPACE) !== 0) {
    return new Definition(spellings[sym]!, sym, name, undefined, [], false, at, end, file);
  }
  const parameters: Sym[] = [];
  let variadic = false;
  if (syms[++at] !== CLOSE) {
    for (; at < end; at++) {
      const named = kinds[syms[at]!] === IDENTIFIER;
      parameters.push(named ? syms[at++]! : VA_ARGS);
      variadic = syms[at] === ELLIPSIS;
      if (variadic) at++;
      else if (!named) return undefined;
      if (variadic || syms[at] !== COMMA) break;
    }
  }
  if (at >= end || syms[at] !== CLOSE) return undefined;
  const names = parameters.map((parameter) => spellings[parameter]!);
  return new Definition(spellings[sym]!, sym, name, names, parameters, variadic, at + 1, end, file);
}
