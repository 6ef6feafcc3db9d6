/**
 * Turns records into frames.
 *
 * A token's path lists the frames around it, outermost first. An expansion lies in the innermost frame that
 * holds both its name and its closing parenthesis. A token of an argument has the path of that expansion,
 * then the parameter, then whatever its inner record's path has beyond the frame of the invocation.
 */
import type { BodyFrame, Excerpt, Frame, SourceToken } from '../lex/provenance.js';
import {
  FRAME,
  FRAME_SIZE,
  type FrameRecord,
  INCLUSION,
  INNER,
  INSTANCE,
  LAST,
  MADE,
  NAME,
  type Records,
  TOKEN,
  type TokenRecord,
} from './records.js';
import type { SourceStore } from '../lex/sources.js';

/** Two numbers for each frame: its `FrameRecord`, and its parameter's token or else 0. */
type Path = number[];

interface Placement {
  /** Ends with the frame itself. */
  readonly path: Path;
  readonly siteFirst: SourceToken;
  readonly siteLast: SourceToken;
}

interface TextRun {
  readonly first: SourceToken;
  last: SourceToken;
}

function sharedLength(a: Path, b: Path): number {
  const limit = Math.min(a.length, b.length);
  let length = 0;
  while (length < limit && a[length] === b[length] && a[length + 1] === b[length + 1]) length += 2;
  return length;
}

export class Frames {
  /** By frame, divided by its size. */
  private readonly placements: (Placement | undefined)[] = [];

  constructor(
    private readonly sources: SourceStore,
    private readonly records: Records,
  ) {}

  identity(record: TokenRecord): string {
    const path = this.pathOf(record);
    let identity = '';
    for (let level = 2; level < path.length; level += 2) {
      identity += `${this.standing(record, path, level, 'siteFirst')} `;
    }
    return identity + this.records.spelledAt(record);
  }

  /** The tokens from `first` to `last`, which must have been put out. */
  excerpt(first: number, last: number): Excerpt {
    const { output, outputSyms } = this.records;
    const sources = new Int32Array(last - first + 1);
    const frames = new Array<Frame>(last - first + 1);
    const open: Frame[] = [];
    let path: Path = [];
    for (let position = first; position <= last; position++) {
      const record = output[position]!;
      const next = this.pathOf(record);
      if (next !== path) {
        const shared = sharedLength(path, next);
        while (open.length * 2 > shared) (open.pop() as { last: number }).last = position - 1;
        for (let level = shared; level < next.length; level += 2) {
          open.push(this.open(next[level]!, next[level + 1]!, open, position, last));
        }
        path = next;
      }
      sources[position - first] = this.records.spelledAt(record);
      frames[position - first] = open[open.length - 1]!;
    }
    return { offset: first, syms: outputSyms.slice(first, last + 1), sources, frames };
  }

  /** The runs of source text that an argument was made from; the first is the one in the invocation. */
  textOf(argument: readonly TokenRecord[], invocation: FrameRecord): TextRun[] {
    const base = this.placement(invocation).path.length - 2;
    const runs: TextRun[] = [];
    const open: TextRun[] = [];
    let previous: Path = [];
    for (const record of argument) {
      const path = this.pathOf(record);
      open.length = Math.min(open.length, Math.max(0, sharedLength(previous, path) - base) / 2 + 1);
      for (let level = base; level <= path.length; level += 2) {
        const last = this.standing(record, path, level, 'siteLast');
        const run = open[(level - base) / 2];
        if (run !== undefined) run.last = last;
        else runs.push((open[open.length] = { first: this.standing(record, path, level, 'siteFirst'), last }));
      }
      previous = path;
    }
    return runs;
  }

  private pathOf(record: TokenRecord): Path {
    const { data } = this.records;
    if (data[record + INNER]! <= 0) return this.placement(data[record + FRAME]!).path;
    const path: Path = [];
    // `skip` is how much of the inner record's path lies outside the invocation, and so is in `path` already. In
    // `A(B(t))`, the path of `t` is: the file, the expansion of A, its parameter, the expansion of B, its parameter.
    for (let skip = 0; ; record = data[record + INNER]!) {
      const frame = data[record + FRAME]!;
      const around = this.placement(frame).path;
      for (let i = skip; i < around.length; i++) path.push(around[i]!);
      if (data[record + INNER]! <= 0) return path;
      if (skip <= around.length) path.push(frame, data[record + TOKEN]!);
      skip = around.length - 2 + Math.max(0, skip - around.length - 2);
    }
  }

  private placement(frame: FrameRecord): Placement {
    const { placements } = this;
    const index = frame / FRAME_SIZE;
    while (placements.length <= index) placements.push(undefined);
    return (placements[index] ??= this.place(frame));
  }

  private place(frame: FrameRecord): Placement {
    const { frameData } = this.records;
    if (frameData[frame] === INCLUSION) return { path: [frame, 0], siteFirst: 0, siteLast: 0 };
    const name = frameData[frame + NAME]!;
    const last = frameData[frame + LAST]!;
    const namePath = this.pathOf(name);
    const lastPath = name === last ? namePath : this.pathOf(last);
    const level = Math.max(2, sharedLength(namePath, lastPath));
    const path = namePath.slice(0, level);
    path.push(frame, 0);
    return {
      path,
      siteFirst: this.standing(name, namePath, level, 'siteFirst'),
      siteLast: this.standing(last, lastPath, level, 'siteLast'),
    };
  }

  /** The source token that stands for a record in the text of the frame that ends at `level` of its path. */
  private standing(record: TokenRecord, path: Path, level: number, end: 'siteFirst' | 'siteLast'): SourceToken {
    if (level >= path.length) return this.records.spelledAt(record);
    return path[level + 1]! || this.placement(path[level]!)[end];
  }

  private open(frame: FrameRecord, parameter: SourceToken, open: readonly Frame[], first: number, last: number): Frame {
    const { records, sources } = this;
    const { frameData, data } = records;
    const instance = frameData[frame + INSTANCE]!;
    if (frameData[frame] === INCLUSION) {
      const [file, includedAt] = [sources.file(frameData[frame + LAST]!), frameData[frame + NAME] || undefined];
      return { kind: 'file', first, last, file, instance, includedAt };
    }
    const macro = sources.definitions[frameData[frame]!]!;
    const parent = open[open.length - 1]!;
    if (parameter !== 0) {
      let expansion = parent;
      while (expansion.kind !== 'body' || expansion.instance !== instance) expansion = (expansion as BodyFrame).parent;
      const index = macro.shape(sources.tokens.syms).parameterAt[parameter - macro.bodyStart]!;
      const [siteFirst, siteLast] = [parameter, parameter];
      return { kind: 'argument', first, last, parent, siteFirst, siteLast, expansion, parameter: index };
    }
    const { siteFirst, siteLast } = this.placement(frame);
    const written = records.innermost(frameData[frame + NAME]!);
    const name =
      data[written + INNER] === MADE
        ? undefined
        : { token: data[written + TOKEN]!, instance: frameData[data[written + FRAME]! + INSTANCE]! };
    return { kind: 'body', first, last, parent, siteFirst, siteLast, macro, instance, name };
  }
}
