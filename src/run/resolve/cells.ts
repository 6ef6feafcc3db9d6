/**
 * Merges a text by statements, where a change that only migrates a statement counts as none:
 *
 *     base    return a - b;
 *     ours    return sub_T(a, b);       only migrated
 *     theirs  return b > a ? 0 : a - b; taken as it is, for catching up to migrate
 */
import { diffLines, type Replacement } from '../../base/diff/line-diff.js';
import { agreedText, mapVersions, otherSide, type Side, type Stretch, stretchesOf } from '../../base/diff/three-way.js';
import type { Versions } from '../../base/diff/three-way.js';
import { type Glossary, shapeOf } from './glossary.js';
import { type Statement, textOf } from './statements.js';

/** One statement that no person has changed, or a run of changes. `changedBy` counts only those of people. */
export type Cell = Stretch<Statement>;

export const textsOf = (cell: Cell): Versions<string> => mapVersions(cell, textOf);

export const hasBlock = ({ key }: Statement): boolean => key.includes('\0block');

/** `strong` is the side that has done the migration. */
export function cellsOf(texts: Versions<string>, glossary: Glossary, strong: Side): Cell[] {
  const lists = mapVersions(texts, (text) => glossary.statementsOf(text));
  const families = mapVersions(lists, (list) => list.map((statement) => `${glossary.familyOf(statement)}\n`));
  const editsOf = (side: Side): Replacement[] => {
    // A migration may lay a statement out anew, as when it realigns a comment with that of the next line.
    const isEdit = (original: Statement, changed: Statement): boolean =>
      original.text !== changed.text &&
      !glossary.isMigration(original, changed) &&
      !(side === strong && !glossary.isEmpty && shapeOf(original) === shapeOf(changed) && !hasBlock(changed));
    const [oldEnd, newEnd] = [lists.base.length, lists[side].length];
    const edits: Replacement[] = [];
    let [i, j] = [0, 0];
    for (const change of [...diffLines(families.base, families[side]), undefined]) {
      for (; i < (change?.oldStart ?? oldEnd) && j < newEnd; i++, j++)
        if (isEdit(lists.base[i]!, lists[side][j]!))
          edits.push({ oldStart: i, oldEnd: i + 1, newStart: j, newEnd: j + 1 });
      if (change) [i, j] = [change.oldEnd, change.newEnd];
      if (change) edits.push(change);
    }
    return edits;
  };
  return stretchesOf(lists, { ours: editsOf('ours'), theirs: editsOf('theirs') });
}

/** The definitions of the base that the migration has rewritten on this side, each with its new form. */
export function migratedDefinitions(cell: Cell, side: Side): [original: Statement, migrated: Statement][] {
  if (cell.changedBy.has(side)) return [];
  return cell.base
    .map((original, i): [Statement, Statement] => [original, cell[side][i]!])
    .filter(([original, migrated]) => migrated.defines && migrated.key !== original.key);
}

/** Undefined if the cell is in dispute: its sides must be migrated, and then merged by lines. */
export function settledText(cell: Cell, strong: Side): string | undefined {
  const agreed = agreedText(textsOf(cell));
  if (agreed !== undefined || cell.changedBy.size === 2) return agreed;
  const [side = strong] = cell.changedBy;
  // Catching up writes no block, twin or copy for a definition, so it cannot make up for the other side's.
  const losesDefinition =
    migratedDefinitions(cell, otherSide(side)).length > 0 && cell[side].some(({ defines }) => defines);
  return losesDefinition ? undefined : textOf(cell[side]);
}
