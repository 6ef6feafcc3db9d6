/**
 * The tokens of one unit, as integer records.
 *
 * A record is a token's sym, the source token that it stands at, and the frame that brought it: an
 * inclusion or an expansion. A token of an argument stands at the parameter, and has an inner record for
 * what was passed. Records never move, so a token is one integer, and a replacement list is a range.
 */
import { countUpTo, grown } from '../lex/growth.js';
import { LIMITS, LimitExceeded } from '../lex/limits.js';
import type { SourceToken } from '../lex/provenance.js';

/** An offset into `Records.data`; 0 is none. */
export type TokenRecord = number;
export const RECORD = 4;
/** The fields of a record. Field 0 is its word: the sym shifted left by 2, with `SPACED` and `PAINTED`. */
export const TOKEN = 1;
export const FRAME = 2;
/** The record passed as an argument, 0 for text, or `MADE` for the result of `#` or `##`. */
export const INNER = 3;
export const MADE = -1;
export const SPACED = 1;
/** A macro's name that may never be expanded again. */
export const PAINTED = 2;

/** An offset into `Records.frameData`. */
export type FrameRecord = number;
export const FRAME_SIZE = 6;
/** Field 0 of a frame is the `Definition.id` of its macro, or `INCLUSION` for a file. */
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
  frameData = new Int32Array(FRAME_SIZE << 11);
  frameTop = FRAME_SIZE;
  /** The record and the sym at each output position. */
  output = new Int32Array(1 << 13);
  outputSyms = new Int32Array(1 << 13);
  outputCount = 0;

  clear(): void {
    this.top = RECORD;
    this.frameTop = FRAME_SIZE;
    this.outputCount = 0;
  }

  add(word: number, token: SourceToken, frame: FrameRecord, inner: number): TokenRecord {
    const record = this.top;
    if (record === this.data.length) this.grow(token);
    const { data } = this;
    data[record] = word;
    data[record + TOKEN] = token;
    data[record + FRAME] = frame;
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
    return this.add(word, data[record + TOKEN]!, data[record + FRAME]!, data[record + INNER]!);
  }

  addFrame(macro: number, name: number, last: number, origin: SourceToken, instance: number): FrameRecord {
    const frame = this.frameTop;
    if (frame === this.frameData.length) this.frameData = grown(this.frameData, 0);
    const { frameData } = this;
    frameData[frame] = macro;
    frameData[frame + NAME] = name;
    frameData[frame + LAST] = last;
    frameData[frame + ORIGIN] = origin;
    frameData[frame + INSTANCE] = instance;
    frameData[frame + POSITION] = this.outputCount;
    this.frameTop = frame + FRAME_SIZE;
    return frame;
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
    this.frameTop = this.frameAfter(position);
    this.outputCount = position;
  }

  sym(record: TokenRecord): number {
    return this.data[record]! >> 2;
  }

  origin(record: TokenRecord): SourceToken {
    return this.frameData[this.data[record + FRAME]! + ORIGIN]! || this.data[record + TOKEN]!;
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

  /** The first frame that began after this many tokens had been put out. */
  frameAfter(position: number): FrameRecord {
    const { frameData } = this;
    const count = this.frameTop / FRAME_SIZE - 1;
    return (countUpTo(count, (i) => frameData[(i + 1) * FRAME_SIZE + POSITION]!, position) + 1) * FRAME_SIZE;
  }

  /** Sets a flag on all the text behind a run of output tokens. */
  flagOutput(first: number, last: number, flags: Uint8Array, flag: number): void {
    for (let position = first; position <= last; position++) this.flag(this.output[position]!, flags, flag);
    this.flagInvocations(this.frameAfter(first - 1), this.frameAfter(last), flags, flag);
    // The run may start in the middle of expansions that began earlier.
    const start = this.output[first]!;
    if (this.data[start + INNER]! <= 0 && this.frameData[this.data[start + FRAME]!] === INCLUSION) return;
    const pending = [start];
    const seen = new Set<FrameRecord>();
    for (let record; (record = pending.pop()) !== undefined;) {
      const frame = this.data[record + FRAME]!;
      if (this.data[record + INNER]! > 0) pending.push(this.data[record + INNER]!);
      if (this.frameData[frame] === INCLUSION || seen.has(frame)) continue;
      seen.add(frame);
      this.flagInvocations(frame, frame + FRAME_SIZE, flags, flag);
      pending.push(this.frameData[frame + NAME]!);
    }
  }

  /** Sets a flag on both ends of each invocation in a range of frames. */
  flagInvocations(from: FrameRecord, to: FrameRecord, flags: Uint8Array, flag: number): void {
    const { frameData } = this;
    for (let frame = from; frame < to; frame += FRAME_SIZE) {
      if (frameData[frame] === INCLUSION) continue;
      this.flag(frameData[frame + NAME]!, flags, flag);
      this.flag(frameData[frame + LAST]!, flags, flag);
    }
  }
}
