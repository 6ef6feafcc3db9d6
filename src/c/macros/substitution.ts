/** Writes out a replacement list: argument substitution, `#`, `##` and `__VA_OPT__` (C11 6.10.3.1 to 3, C23 6.10.5.1). */
import type { Definition, BodyShape } from '../lex/definition.js';
import type { Expander, Input } from './expander.js';
import { SPACE, singleToken } from '../lex/lexer.js';
import type { SourceToken } from '../lex/provenance.js';
import {
  FRAME,
  type FrameRecord,
  INNER,
  MADE,
  RECORD,
  type Records,
  SPACED,
  TOKEN,
  type TokenRecord,
} from './records.js';
import type { SourceStore } from '../lex/sources.js';
import { CHARACTER, CLOSE, COMMA, HASH, OPEN, PASTE, STRING, VA_OPT } from '../lex/symbols.js';

/** An argument that went into `#`, or one token of it that went into `##`. */
interface Quoted {
  readonly operator: '#' | '##';
  readonly frame: FrameRecord;
  readonly parameter: number;
  readonly records: readonly TokenRecord[];
}

interface Invocation {
  readonly macro: Definition;
  readonly shape: BodyShape;
  readonly frame: FrameRecord;
  /** Offsets into `Expander.lists`: between the arguments as written, and the start and end of each as expanded. */
  readonly bounds: readonly number[];
  readonly expanded: readonly number[];
  readonly origin: SourceToken;
}

export class Substitution {
  readonly quoted: Quoted[] = [];

  constructor(
    private readonly sources: SourceStore,
    private readonly records: Records,
    private readonly expander: Expander,
    private readonly input: Input,
    private readonly gnu: boolean,
  ) {}

  run(invocation: Invocation): void {
    const { bodyStart, bodyEnd } = invocation.macro;
    this.expander.spend(bodyEnd - bodyStart, invocation.origin);
    this.write(invocation, bodyStart, bodyEnd);
  }

  /** Puts an argument in the place of a parameter. */
  private pass({ frame, origin }: Invocation, start: number, end: number, parameter: SourceToken, space: number): void {
    if (start >= end) return;
    const { records } = this;
    const { lists } = this.expander;
    this.expander.spend(end - start, origin);
    records.add((records.data[lists[start]!]! & ~SPACED) | space, parameter, frame, lists[start]!);
    for (let i = start + 1; i < end; i++) records.add(records.data[lists[i]!]!, parameter, frame, lists[i]!);
  }

  private write(invocation: Invocation, from: SourceToken, to: SourceToken): void {
    const { records } = this;
    const { syms, flags } = this.sources.tokens;
    let space = 0;
    /** Where the left operand of a `##` would start; it is a placemarker if nothing was written since. */
    let left = records.top;
    for (let token = from; token < to;) {
      const paste = syms[token] === PASTE && token > from && token + 1 < to ? token++ : 0;
      const start = records.top;
      if (paste === 0) left = start;
      if (paste !== 0 && start > left && this.followsGnuComma(invocation, token)) {
        if (this.omitsVariadic(invocation)) records.top -= RECORD;
        token = this.operand(invocation, token, to, flags[token]! & SPACE);
        continue;
      }
      if (paste === 0) space |= flags[token]! & SPACE;
      token = this.operand(invocation, token, to, space);
      if (records.top === start) continue;
      space = 0;
      if (paste !== 0 && start > left) this.paste(invocation, start - RECORD, paste);
    }
  }

  /** Writes one operand, and returns the token after it. */
  private operand(invocation: Invocation, token: SourceToken, to: SourceToken, space: number): SourceToken {
    const { macro, shape, frame, bounds, expanded, origin } = invocation;
    const { records } = this;
    const { syms } = this.sources.tokens;
    const parameter = shape.parameterAt[token - macro.bodyStart]!;
    if (parameter >= 0) {
      if (macro.isOperand(token, syms)) {
        const [start, end] = [bounds[parameter] ?? 0, bounds[parameter + 1] ?? 0];
        const isCall =
          syms[token - 2] !== COMMA && end - start === 4 && this.input.isTransparent(this.expander.lists[start]!);
        this.pass(invocation, isCall ? start + 2 : start, isCall ? end - 1 : end, token, space);
      } else this.pass(invocation, expanded[2 * parameter]!, expanded[2 * parameter + 1]!, token, space);
      return token + 1;
    }
    if (this.startsOption(macro, token, to)) return this.option(invocation, token, to, space);
    if (syms[token] === HASH && macro.parameters !== undefined && token + 1 < to) {
      const quoted = shape.parameterAt[token + 1 - macro.bodyStart]!;
      if (quoted >= 0) {
        const argument = Array.from(this.expander.lists.subarray(bounds[quoted] ?? 0, bounds[quoted + 1] ?? 0));
        if (argument.length > 0) this.note('#', frame, quoted, argument);
        records.add((this.stringify(argument, origin) << 2) | space, token, frame, MADE);
        return token + 2;
      }
      if (this.startsOption(macro, token + 1, to)) {
        const start = records.top;
        const after = this.option(invocation, token + 1, to, 0);
        const written = Array.from({ length: (records.top - start) / RECORD }, (_, i) => start + i * RECORD);
        const sym = this.stringify(written, origin);
        records.top = start;
        records.add((sym << 2) | space, token, frame, MADE);
        return after;
      }
    }
    records.add((syms[token]! << 2) | space, token, frame, 0);
    return token + 1;
  }

  private startsOption(macro: Definition, token: SourceToken, to: SourceToken): boolean {
    const { syms } = this.sources.tokens;
    return syms[token] === VA_OPT && macro.variadic && token + 1 < to && syms[token + 1] === OPEN;
  }

  private option(invocation: Invocation, token: SourceToken, to: SourceToken, space: number): SourceToken {
    const { records } = this;
    const { syms } = this.sources.tokens;
    let close = token + 2;
    for (let nesting = 0; close < to && (syms[close] !== CLOSE || nesting-- > 0); close++) {
      if (syms[close] === OPEN) nesting++;
    }
    const start = records.top;
    if (invocation.expanded.at(-1)! > invocation.expanded.at(-2)!) this.write(invocation, token + 2, close);
    if (records.top > start) records.data[start] = (records.data[start]! & ~SPACED) | space;
    return close + 1;
  }

  /** Whether the token is the last of `, ## __VA_ARGS__`, which pastes nothing. */
  private followsGnuComma({ macro, shape }: Invocation, token: SourceToken): boolean {
    const variadic = macro.variadic && shape.parameterAt[token - macro.bodyStart] === macro.parameterSyms.length - 1;
    return variadic && this.records.sym(this.records.top - RECORD) === COMMA;
  }

  private omitsVariadic({ macro, bounds }: Invocation): boolean {
    const count = macro.parameterSyms.length;
    return bounds.length === count || (count === 1 && this.gnu && bounds[0] === bounds[1]);
  }

  /** Joins a record with the one after it. */
  private paste({ macro, shape, frame, origin }: Invocation, left: TokenRecord, operator: SourceToken): void {
    const { records, sources } = this;
    const { data } = records;
    const right = left + RECORD;
    const [first, second] = [sources.spelling(records.sym(left)), sources.spelling(records.sym(right))];
    this.expander.spend((first.length + second.length) >> 2, origin);
    const sym = singleToken(sources.symbols, first + second);
    if (sym === 0) {
      this.input.report(`pasting '${first}' and '${second}' in macro '${macro.name}' does not give a token`, origin);
      return;
    }
    for (const operand of [left, right]) {
      const inner = data[operand + INNER]!;
      if (inner > 0) this.note('##', frame, shape.parameterAt[data[operand + TOKEN]! - macro.bodyStart]!, [inner]);
    }
    data[left] = (sym << 2) | (data[left]! & SPACED);
    data[left + TOKEN] = operator;
    data[left + FRAME] = frame;
    data[left + INNER] = MADE;
    data.copyWithin(right, right + RECORD, records.top);
    records.top -= RECORD;
  }

  private stringify(argument: readonly TokenRecord[], origin: SourceToken): number {
    const { records, sources } = this;
    let text = '';
    for (const record of argument) {
      const sym = records.sym(record);
      const kind = sources.symbols.kinds[sym];
      const spelling = sources.spelling(sym);
      this.expander.spend(spelling.length, origin);
      if (text !== '' && (records.data[record]! & SPACED) !== 0) text += ' ';
      text += kind === STRING || kind === CHARACTER ? spelling.replace(/["\\]/g, '\\$&') : spelling;
    }
    return sources.intern(`"${text}"`);
  }

  private note(operator: '#' | '##', frame: FrameRecord, parameter: number, records: readonly TokenRecord[]): void {
    if (!this.expander.inDirective) this.quoted.push({ operator, frame, parameter, records });
  }
}
