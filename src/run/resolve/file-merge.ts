/** The second merge of one file. Trial runs teach it what the migration does, and it says what it needs of them. */
import {
  isClean,
  mapVersions,
  type Merged,
  otherSide,
  type Side,
  SIDES,
  type Versions,
  viewOf,
} from '../../base/diff/three-way.js';
import { type Cell, cellsOf, migratedDefinitions, settledText, textsOf } from './text/cells.js';
import { copiesToFollow, type Knowledge, mergeDispute, withDefinitions, withNewNumbers } from './text/disputes.js';
import { firstMerge } from './git/first-merge.js';
import { Glossary } from './text/glossary.js';
import { type ConflictStyle, conflictsIn, partsOf, withMarkers } from './markers.js';
import { type Region, regionsOf } from './text/regions.js';
import { retypedAsStrong } from './text/retyped.js';
import { type Rewritten, type Statement, textOf } from './text/statements.js';
import { type Contested, newlineOf } from './git/versions.js';

/** Settled text, or a cell in dispute. */
type Piece = string | Cell;

interface Planned extends Region {
  /** Absent if the text stays. */
  readonly pieces?: readonly Piece[] | undefined;
}

const isDispute = (piece: Piece): piece is Cell => typeof piece !== 'string';
const hasDefinition = (statements: readonly Statement[]): boolean => statements.some(({ defines }) => defines);

export class FileMerge implements Knowledge {
  readonly glossary = new Glossary();
  readonly weakGlossary = new Glossary();
  headersFollow = false;
  private first: readonly Versions<string>[] | undefined;
  private cells: readonly Cell[] = [];
  private regions: readonly Planned[] = [];

  constructor(
    readonly file: Contested,
    private readonly working: string,
    readonly strong: Side,
    readonly types: readonly string[],
  ) {}

  /** Merges with what has been learnt so far. */
  align(): void {
    const cut = (texts: Versions<string>): Cell[] => cellsOf(texts, this.glossary, this.strong);
    const { repository, names, isUntried, texts: given } = this.file;
    const texts = mapVersions(given, (text) => text ?? '');
    this.cells = cut(texts);
    if (this.deleter) return;
    // Git leaves one side of a file that it cannot merge.
    const regions =
      isUntried && SIDES.some((side) => this.working === texts[side])
        ? [{ text: this.working, cells: this.cells, hasMarkers: true, isEdited: false }]
        : regionsOf(this.working, this.cells, (this.first ??= firstMerge(repository, names, texts, this.working)), cut);
    this.regions = regions.map((region) => {
      const pieces = region.cells?.map((cell) => this.pieceOf(cell));
      // Git's own merge of two people's changes stands, unless a twin or a copy has to follow it.
      const stands = !region.hasMarkers && pieces?.filter(isDispute).some((cell) => !hasDefinition(cell[this.strong]));
      return { ...region, pieces: stands ? undefined : pieces };
    });
  }

  /** The side that has deleted the file. */
  get deleter(): Side | undefined {
    const { texts } = this.file;
    return texts.base === undefined ? undefined : SIDES.find((side) => texts[side] === undefined);
  }

  /** Whether the file is to go: one side has deleted it, and the other, and the user, have done no more than migrate it. */
  get isRemoved(): boolean {
    const keeper = this.deleter && otherSide(this.deleter);
    return (
      keeper !== undefined &&
      this.working === this.file.texts[keeper] &&
      !this.cells.some(({ changedBy }) => changedBy.has(keeper))
    );
  }

  get disputes(): Cell[] {
    return this.regions.flatMap(({ pieces = [] }) => pieces.filter(isDispute));
  }

  /** The strong side's text, with the base in each cell where its change may yet turn out to be only the migration. */
  probe(): string | undefined {
    const isOpen = this.deleter ? this.deleter !== this.strong : this.regions.some(({ hasMarkers }) => hasMarkers);
    if (!isOpen) return undefined;
    const doubts = this.cells.map((cell) => (cell.changedBy.size === 2 ? this.pieceOf(cell) : ''));
    if (!doubts.some(isDispute)) return undefined;
    // Definitions stay as the strong side has them, since the rest of its code needs them so.
    const reverted = (cell: Cell): Statement[] => [
      ...cell[this.strong].filter(({ defines }) => defines),
      ...cell.base.filter(({ defines }) => !defines),
    ];
    return textOf(doubts.flatMap((doubt, i) => (isDispute(doubt) ? reverted(doubt) : this.cells[i]![this.strong])));
  }

  /** The migrated definitions that the weak side has taken out of their place. It may have put them in another. */
  vacated(): [original: Statement, migrated: Statement][] {
    return this.cells.flatMap((cell) => {
      const kept = new Set(cell[otherSide(this.strong)].map(({ key }) => key));
      return migratedDefinitions(cell, this.strong).filter(([{ key, defines }]) => defines && !kept.has(key));
    });
  }

  /** The merged file with each dispute decided for the weak side. */
  weakView(): string {
    return this.regions.flatMap((region) => this.weakPieces(region)).join('');
  }

  /** `caughtUp` is what a trial run makes of `weakView`. It is asked for only if there is a dispute. */
  merged(caughtUp: () => readonly Rewritten[], style: ConflictStyle): { text: string; stale: number[] } {
    const rewritten = this.disputes.length > 0 ? caughtUp() : [];
    const [like] = conflictsIn(this.working);
    const newline = newlineOf(this.working);
    let [text, offset, next] = ['', 0, 0];
    const stale: number[] = [];
    for (const region of this.regions) {
      const merged = this.weakPieces(region).flatMap((weak, i): Merged => {
        const piece = region.pieces?.[i] ?? weak;
        const [start, end] = [offset, (offset += weak.length)];
        if (!isDispute(piece)) return [piece];
        while (next < rewritten.length && rewritten[next]!.start < start) next++;
        const first = next;
        while (next < rewritten.length && rewritten[next]!.start < end) next++;
        const own = rewritten.slice(first, next);
        // A cell that ends in the middle of a statement has no migrated form of its own.
        const isWhole = textOf(own.map(({ before }) => before)) === weak;
        return isWhole ? mergeDispute(piece, own, this) : [textsOf(piece)];
      });
      const isAsBefore = (): boolean =>
        SIDES.every((side) => viewOf(merged, side) === viewOf(partsOf(region.text), side));
      const stays = !region.pieces || (!isClean(merged) && (region.isEdited || !region.hasMarkers || isAsBefore()));
      const disputes = stays && !region.hasMarkers ? (region.pieces ?? []).filter(isDispute) : [];
      if (disputes.some((cell) => copiesToFollow(cell, this).length > 0)) stale.push(text.length);
      text += stays ? region.text : withMarkers(merged, style, newline, like);
    }
    return { text, stale };
  }

  private pieceOf(cell: Cell): Piece {
    return (
      settledText(cell, this.strong) ??
      withNewNumbers(cell, this.strong) ??
      retypedAsStrong(cell, this.strong, this.types)
    );
  }

  private weakPieces({ text, pieces }: Planned): string[] {
    const weak = otherSide(this.strong);
    if (!pieces) return [viewOf(partsOf(text), weak)];
    return pieces.map((piece) => (isDispute(piece) ? textOf(withDefinitions(piece, weak, this)) : piece));
  }
}
