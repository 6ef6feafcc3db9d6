/**
 * The tokens of one unit, as integer records.
 *
 * A record is a token's sym, the source token that it stands at, and the context that brought it: an
 * inclusion or an expansion. A token of an argument stands at the parameter, and has an inner record for
 * what was passed. Records never move, so a token is one integer, and a replacement list is a range.
 */
import { countUpTo, grown } from '../lex/growth.js';
import { LIMITS, LimitExceeded } from '../lex/limits.js';
import type { SourceToken } from '../lex/provenance.js';

/** An offset into `Records.data`; 0 is none. */
export type TokenRecord = number;
export const RECORD = 4;
/** The sym shifted left by 2, with `SPACED` and `PAINTED`. */
export const WORD = 0;
export const TOKEN = 1;
export const CONTEXT = 2;
/** The record passed as an argument, 0 for text, or `MADE` for the result of `#` or `##`. */
export const INNER = 3;
export const MADE = -1;
export const SPACED = 1;
/** A macro's name that may never be expanded again. */
export const PAINTED = 2;

/** An offset into `Records.contexts`. */
export type FrameRecord = number;
export const CONTEXT_SIZE = 6;
/** `Definition.id`, or `INCLUSION`. */
export const MACRO = 0;
export const INCLUSION = -1;
/** The records of the invocation's name and closing parenthesis; for an inclusion, its `#` and its first token. */
export const NAME = 1;
export const LAST = 2;
export const ORIGIN = 3;
export const INSTANCE = 4;
/** How many tokens had been put out when it began. */
export const POSITION = 5;

/** Kept from one unit to the next, so that its arrays are allocated once. */
export class Records {
  data = new Int32Array(1 << 15);
  top = RECORD;
  contexts = new Int32Array(CONTEXT_SIZE << 11);
  contextTop = CONTEXT_SIZE;
  /** The record and the sym at each output position. */
  output = new Int32Array(1 << 13);
  outputSyms = new Int32Array(1 << 13);
  outputCount = 0;

  clear(): void {
    this.top = RECORD;
    this.contextTop = CONTEXT_SIZE;
    this.outputCount = 0;
  }

  add(word: number, token: SourceToken, context: FrameRecord, inner: number): TokenRecord {
    const record = this.top;
    if (record === this.data.length) this.grow(token);
    const { data } = this;
    data[record] = word;
    data[record + TOKEN] = token;
    data[record + CONTEXT] = context;
    data[record + INNER] = inner;
    this.top = record + RECORD;
    return record;
  }

  private grow(token: SourceToken): void {
    if (this.top >= LIMITS.unitSize * RECORD) {
      throw new LimitExceeded(`the unit has more than ${LIMITS.unitSize} tokens`, token);
    }
    this.data = grown(this.data, 0);
  }

  /** A token with the same provenance and another word. */
  respelled(record: TokenRecord, word: number): TokenRecord {
    const { data } = this;
    return this.add(word, data[record + TOKEN]!, data[record + CONTEXT]!, data[record + INNER]!);
  }

  addContext(macro: number, name: number, last: number, origin: SourceToken, instance: number): FrameRecord {
    const context = this.contextTop;
    if (context === this.contexts.length) this.contexts = grown(this.contexts, 0);
    const { contexts } = this;
    contexts[context] = macro;
    contexts[context + NAME] = name;
    contexts[context + LAST] = last;
    contexts[context + ORIGIN] = origin;
    contexts[context + INSTANCE] = instance;
    contexts[context + POSITION] = this.outputCount;
    this.contextTop = context + CONTEXT_SIZE;
    return context;
  }

  emit(record: TokenRecord): void {
    const position = this.outputCount++;
    if (position === this.output.length) {
      this.output = grown(this.output, 0);
      this.outputSyms = grown(this.outputSyms, 0);
    }
    this.output[position] = record;
    this.outputSyms[position] = this.data[record]! >> 2;
  }

  /** Forgets the output from a position on, and the expansions that began after it. */
  truncate(position: number): void {
    if (position >= this.outputCount) return;
    this.contextTop = this.contextAfter(position);
    this.outputCount = position;
  }

  sym(record: TokenRecord): number {
    return this.data[record]! >> 2;
  }

  origin(record: TokenRecord): SourceToken {
    return this.contexts[this.data[record + CONTEXT]! + ORIGIN]! || this.data[record + TOKEN]!;
  }

  /** The record of the token as first written, before any argument passed it on. */
  innermost(record: TokenRecord): TokenRecord {
    const { data } = this;
    while (data[record + INNER]! > 0) record = data[record + INNER]!;
    return record;
  }

  spelledAt(record: TokenRecord): SourceToken {
    return this.data[this.innermost(record) + TOKEN]!;
  }

  /** Sets a flag on the source token of a record, and on each parameter that it went through. */
  flag(record: TokenRecord, flags: Uint8Array, flag: number): void {
    const { data } = this;
    for (; record > 0; record = data[record + INNER]!) flags[data[record + TOKEN]!]! |= flag;
  }

  /** The first context that began after this many tokens had been put out. */
  contextAfter(position: number): FrameRecord {
    const { contexts } = this;
    const count = this.contextTop / CONTEXT_SIZE - 1;
    return (countUpTo(count, (i) => contexts[(i + 1) * CONTEXT_SIZE + POSITION]!, position) + 1) * CONTEXT_SIZE;
  }

  /** Sets a flag on all the text behind a run of output tokens. */
  flagOutput(first: number, last: number, flags: Uint8Array, flag: number): void {
    for (let position = first; position <= last; position++) this.flag(this.output[position]!, flags, flag);
    this.flagInvocations(this.contextAfter(first - 1), this.contextAfter(last), flags, flag);
    // The run may start in the middle of expansions that began earlier.
    const start = this.output[first]!;
    if (this.data[start + INNER]! <= 0 && this.contexts[this.data[start + CONTEXT]!] === INCLUSION) return;
    const pending = [start];
    const seen = new Set<FrameRecord>();
    for (let record; (record = pending.pop()) !== undefined;) {
      const context = this.data[record + CONTEXT]!;
      if (this.data[record + INNER]! > 0) pending.push(this.data[record + INNER]!);
      if (this.contexts[context] === INCLUSION || seen.has(context)) continue;
      seen.add(context);
      this.flagInvocations(context, context + CONTEXT_SIZE, flags, flag);
      pending.push(this.contexts[context + NAME]!);
    }
  }

  /** Sets a flag on both ends of each invocation in a range of contexts. */
  flagInvocations(from: FrameRecord, to: FrameRecord, flags: Uint8Array, flag: number): void {
    const { contexts } = this;
    for (let context = from; context < to; context += CONTEXT_SIZE) {
      if (contexts[context] === INCLUSION) continue;
      this.flag(contexts[context + NAME]!, flags, flag);
      this.flag(contexts[context + LAST]!, flags, flag);
    }
  }
}
