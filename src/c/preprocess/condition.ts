/** The value of a controlling expression (C11 6.10.1), in 64 bits. */
import { ESCAPES } from '../lex/lexer.js';
import { LIMITS, LimitExceeded } from '../lex/limits.js';
import { COMPARISONS, operate, PRECEDENCE } from '../lex/operators.js';
import type { SourceToken, Sym } from '../lex/provenance.js';
import { CHARACTER, CLOSE, DEFINED, IDENTIFIER, NUMBER, OPEN, type Symbols } from '../lex/symbols.js';

interface ConditionInput {
  /** The next token, or 0 at the end of the line. */
  next(): Sym;
  unexpanded(): Sym;
  isDefined(name: Sym): boolean;
  /** The value of a name that is left after expansion. */
  valueOf(name: Sym): bigint;
}

const LARGEST_SIGNED = 2n ** 63n - 1n;

export function integerConstant(spelling: string): { value: bigint; unsigned: boolean } | undefined {
  const match = /^(0x[\da-f]+|0b[01]+|0o?[0-7]*|[1-9]\d*)(u?(?:ll?|wb|i64)?u?)$/.exec(
    spelling.toLowerCase().replaceAll("'", ''),
  );
  if (match === null) return undefined;
  const value = BigInt.asUintN(64, BigInt(match[1]!.replace(/^0(?=\d)/, '0o')));
  return { value, unsigned: match[2]!.includes('u') || value > LARGEST_SIGNED };
}

function characterConstant(spelling: string, charIsSigned: boolean): bigint {
  const open = spelling.indexOf("'");
  const codes = [...spelling.slice(open + 1, -1).matchAll(/\\([0-7]{1,3})|\\[xuU]([\da-fA-F]{1,16})|\\(.)|./gs)].map(
    ([all, octal, hex, escaped]) => {
      if (octal !== undefined || hex !== undefined) return BigInt(octal === undefined ? `0x${hex}` : `0o${octal}`);
      return BigInt(escaped === undefined ? all.charCodeAt(0) : (ESCAPES[escaped] ?? escaped.charCodeAt(0)));
    },
  );
  if (open > 0) return codes.at(-1) ?? 0n;
  const value = codes.slice(-4).reduce((sum, code) => (sum << 8n) | (code & 255n), 0n);
  if (codes.length > 1) return BigInt.asIntN(32, value);
  return charIsSigned ? BigInt.asIntN(8, value) : value;
}

export class Condition {
  /** What is wrong with the last expression, if anything. */
  problem: string | undefined = undefined;
  private sym: Sym = 0;
  /** Whether the value last returned is unsigned. */
  private unsigned = false;
  private depth = 0;
  private place: SourceToken = 0;

  constructor(
    private readonly symbols: Symbols,
    private readonly input: ConditionInput,
    private readonly charIsSigned: boolean,
  ) {}

  /** A malformed expression is false. */
  evaluate(place: SourceToken): boolean {
    this.problem = undefined;
    this.depth = 0;
    this.place = place;
    this.advance();
    const value = this.binary(1, true);
    if (this.sym !== 0) this.fail();
    return value !== 0n && this.problem === undefined;
  }

  private advance(): void {
    this.sym = this.input.next();
  }

  private fail(problem?: string): bigint {
    const found = this.symbols.spellings[this.sym]!;
    this.problem ??=
      problem ?? (found === '' ? 'the condition ends too early' : `unexpected '${found}' in the condition`);
    this.sym = 0;
    return 0n;
  }

  private expect(spelling: string): void {
    if (this.symbols.spellings[this.sym] === spelling) this.advance();
    else this.fail();
  }

  /** `live` is false in an operand that is not evaluated. */
  private binary(lowest: number, live: boolean): bigint {
    if (++this.depth > LIMITS.conditionDepth) {
      throw new LimitExceeded(`the condition nests more than ${LIMITS.conditionDepth} deep`, this.place);
    }
    let left = this.unary(live);
    while (this.sym !== 0) {
      const operator = this.symbols.spellings[this.sym]!;
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest) break;
      const leftUnsigned = this.unsigned;
      this.advance();
      if (operator === '?') {
        left = this.conditional(left !== 0n, level, live);
      } else if (operator === '&&' || operator === '||') {
        const decided = (left !== 0n) === (operator === '||');
        const right = this.binary(level + 1, live && !decided);
        left = this.truth((decided ? left : right) !== 0n);
      } else {
        left = this.apply(operator, left, leftUnsigned, this.binary(level + 1, live), live);
      }
    }
    this.depth--;
    return left;
  }

  private conditional(holds: boolean, level: number, live: boolean): bigint {
    const then = this.binary(1, live && holds);
    const thenUnsigned = this.unsigned;
    this.expect(':');
    const otherwise = this.binary(level, live && !holds);
    this.unsigned ||= thenUnsigned;
    return this.wrapped(holds ? then : otherwise);
  }

  private truth(holds: boolean): bigint {
    this.unsigned = false;
    return holds ? 1n : 0n;
  }

  private wrapped(value: bigint): bigint {
    return this.unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value);
  }

  private apply(operator: string, left: bigint, leftUnsigned: boolean, right: bigint, live: boolean): bigint {
    if (operator === ',') return right;
    if (operator === '<<' || operator === '>>') {
      this.unsigned = leftUnsigned;
      const count = right > 64n ? 64n : right < -64n ? -64n : right;
      return this.wrapped(operator === '<<' ? left << count : left >> count);
    }
    this.unsigned ||= leftUnsigned;
    const a = this.unsigned ? this.wrapped(left) : left;
    const b = this.unsigned ? this.wrapped(right) : right;
    const result = operate(operator, a, b);
    if (result === undefined) return live ? this.fail('division by zero in the condition') : 0n;
    return COMPARISONS.has(operator) ? this.truth(result !== 0n) : this.wrapped(result);
  }

  private unary(live: boolean): bigint {
    const { sym } = this;
    const spelling = this.symbols.spellings[sym]!;
    const kind = this.symbols.kinds[sym];
    if (sym === DEFINED) return this.defined();
    if (kind === IDENTIFIER || kind === NUMBER || kind === CHARACTER) return this.primary(sym, kind, spelling);
    if (sym === OPEN) {
      this.advance();
      const value = this.binary(1, live);
      this.expect(')');
      return value;
    }
    if (spelling !== '!' && spelling !== '-' && spelling !== '+' && spelling !== '~') return this.fail();
    this.advance();
    const operand = this.binary(PRECEDENCE.size, live);
    if (spelling === '!') return this.truth(operand === 0n);
    return this.wrapped(spelling === '-' ? -operand : spelling === '~' ? ~operand : operand);
  }

  private primary(sym: Sym, kind: number, spelling: string): bigint {
    if (kind !== NUMBER) {
      const value = kind === IDENTIFIER ? this.input.valueOf(sym) : characterConstant(spelling, this.charIsSigned);
      this.unsigned = false;
      this.advance();
      return value;
    }
    const constant = integerConstant(spelling);
    if (constant === undefined) return this.fail();
    this.unsigned = constant.unsigned;
    this.advance();
    return constant.value;
  }

  private defined(): bigint {
    let name = this.input.unexpanded();
    const parenthesised = name === OPEN;
    if (parenthesised) name = this.input.unexpanded();
    if (this.symbols.kinds[name] !== IDENTIFIER || (parenthesised && this.input.unexpanded() !== CLOSE)) {
      return this.fail("'defined' needs the name of a macro");
    }
    const value = this.truth(this.input.isDefined(name));
    this.advance();
    return value;
  }
}
