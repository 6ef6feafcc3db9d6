/** Finds the width that a file keeps to. */
import type { Ruler } from './columns.js';
import { withoutBlocks } from './habits.js';

const USUAL_LIMITS = [80, 100, 120, 132];
const WIDEST = 200;
/** A file with this many lines has had its chance to grow wide. */
const TELLING_LINES = 200;
/** It takes this many lines that end just short of a limit to show that it is 78 or 79, or else that it is a rare one. */
const AT_A_COMMON_LIMIT = 8;
const AT_A_RARE_LIMIT = 40;

/** How many lines there are of each width. */
export class Widths {
  private readonly counts = new Int32Array(WIDEST + 1);

  static of(text: string, ruler: Ruler): Widths {
    const widths = new Widths();
    for (const line of withoutBlocks(text).split(/\r?\n/)) widths.counts[Math.min(ruler.after(line), WIDEST)]!++;
    return widths;
  }

  add({ counts }: Widths): void {
    counts.forEach((count, width) => (this.counts[width]! += count));
  }

  /** The lines that are wider than `from`, and at most `to`. */
  between(from: number, to = WIDEST): number {
    return this.counts.subarray(from + 1, to + 1).reduce((sum, count) => sum + count, 0);
  }

  get lines(): number {
    return this.between(-1);
  }

  /** Whether all but two lines in a hundred do. */
  keepsTo(limit: number): boolean {
    return 50 * this.between(limit) < this.lines;
  }

  /** Where the lines stop short of a usual limit, as if at a wall. */
  wallBefore(usual: number): number | undefined {
    const isWall = (limit: number): boolean =>
      this.between(limit - 3, limit) >=
      Math.max(limit === 78 || limit === 79 ? AT_A_COMMON_LIMIT : AT_A_RARE_LIMIT, 20 * this.between(limit, usual));
    for (let limit = Math.max(72, usual - 12); limit < usual; limit++) if (isWall(limit)) return limit;
    return undefined;
  }
}

export interface Limit {
  /** No line of ours is to be wider. */
  readonly width: number;
  /** A line that was wider than this was too long before we came, and is left so. */
  readonly tolerated: number;
}

interface Evidence {
  readonly own: Widths;
  readonly neighbours: Widths;
  /** The widest line of any statement that the file itself has broken; 0 if there is none. */
  readonly widestBroken: number;
  /** What `.clang-format` or `.editorconfig` says. */
  readonly stated: number | undefined;
}

export function limitOf({ own, neighbours, widestBroken, stated }: Evidence): Limit {
  // A file from elsewhere may ignore what the project states.
  if (stated && own.between(stated) <= Math.max(2, own.lines / 20))
    return { width: stated, tolerated: stated < 80 ? 80 : stated };
  const breaksAt = (limit: number): boolean => widestBroken <= limit && widestBroken > limit - 25;
  const theirs =
    neighbours.lines < TELLING_LINES ? undefined : (USUAL_LIMITS.find((it) => neighbours.keepsTo(it)) ?? Infinity);
  // In a small file, two long lines are more than two in a hundred.
  const keepsTo = (limit: number): boolean =>
    own.keepsTo(limit) || (own.between(limit) <= 2 && (breaksAt(limit) || limit === theirs));
  const mine = USUAL_LIMITS.find(keepsTo) ?? Infinity;
  const isShown = own.lines >= TELLING_LINES || breaksAt(mine) || own.between(mine - 8, mine) >= 3;
  const usual = isShown ? mine : Math.max(mine, theirs ?? 0);
  if (usual === Infinity) return { width: usual, tolerated: usual };
  const shared = usual === theirs ? neighbours.wallBefore(usual) : undefined;
  const wall = shared !== undefined && own.between(shared, usual) <= 1 ? shared : own.wallBefore(usual);
  return { width: wall ?? usual, tolerated: usual };
}
