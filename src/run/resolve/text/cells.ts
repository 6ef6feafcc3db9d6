/**
 * Merges a text by statements, where a change that only migrates a statement counts as none:
 *
 *     base    return a - b;
 *     ours    return sub_T(a, b);       only migrated
 *     theirs  return b > a ? 0 : a - b; taken as it is, for catching up to migrate
 */
import { diffLines, type Replacement } from '../../../base/diff/line-diff.js';
import {
  agreedText,
  mapVersions,
  otherSide,
  type Side,
  type Stretch,
  stretchesOf,
  type Versions,
} from '../../../base/diff/three-way.js';
import { type Glossary, indentOf } from './glossary.js';
import { type Statement, textOf } from './statements.js';

/** One statement that no person has changed, or a run of changes. `changedBy` counts only those of people. */
export type Cell = Stretch<Statement>;

export const textsOf = (cell: Cell): Versions<string> => mapVersions(cell, textOf);

export const hasBlock = ({ key }: Statement): boolean => key.includes('\0block');

/**
 * A new indent may be the work of `--reformat`. Next to a person's change it is theirs, as when they put the statements
 * under an `if`.
 */
type Change = 'none' | 'indent' | 'edit';

function changeOf(original: Statement, changed: Statement, glossary: Glossary, isStrong: boolean): Change {
  if (original.text === changed.text) return 'none';
  // A migration may lay a statement out anew, as when it realigns a comment with that of the next line.
  const isLaidOut = isStrong && original.key === changed.key && !hasBlock(changed) && !glossary.isEmpty;
  if (!isLaidOut && !glossary.isMigration(original, changed)) return 'edit';
  return indentOf(original) === indentOf(changed) ? 'none' : 'indent';
}

/** What people have changed between the base and one side. */
function editsBetween(
  base: readonly Statement[],
  side: readonly Statement[],
  glossary: Glossary,
  isStrong: boolean,
): Replacement[] {
  const familyOf = (statement: Statement): string => `${glossary.familyOf(statement)}\n`;
  const runs: (Replacement & { isEdit: boolean })[] = [];
  const add = (change: Replacement, isEdit: boolean): void => {
    const last = runs.at(-1);
    if (last?.oldEnd !== change.oldStart) runs.push({ ...change, isEdit });
    else Object.assign(last, { oldEnd: change.oldEnd, newEnd: change.newEnd, isEdit: isEdit || last.isEdit });
  };
  let [i, j] = [0, 0];
  const pairUpTo = (end: number): void => {
    for (; i < end; i++, j++) {
      const change = changeOf(base[i]!, side[j]!, glossary, isStrong);
      if (change !== 'none') add({ oldStart: i, oldEnd: i + 1, newStart: j, newEnd: j + 1 }, change === 'edit');
    }
  };
  for (const change of diffLines(base.map(familyOf), side.map(familyOf))) {
    pairUpTo(change.oldStart);
    add(change, true);
    [i, j] = [change.oldEnd, change.newEnd];
  }
  pairUpTo(base.length);
  return runs.filter(({ isEdit }) => isEdit);
}

/** `--introduce` puts a block where no typedef stood. That is no claim on the line after it, so it gets a cell of its own. */
function withNewBlockApart(cell: Cell, strong: Side): Cell[] {
  const length = cell[strong].findIndex((statement) => statement.key !== '' && !hasBlock(statement));
  const added = cell[strong].slice(0, Math.max(0, length));
  const others = [...cell.base, ...cell[otherSide(strong)]];
  if (cell.changedBy.size < 2 || !added.some(hasBlock) || others.some(({ defines }) => defines)) return [cell];
  return [
    { base: [], ours: [], theirs: [], [strong]: added, changedBy: new Set([strong]) },
    { ...cell, [strong]: cell[strong].slice(length) },
  ];
}

/** `strong` is the side that has done the migration. */
export function cellsOf(texts: Versions<string>, glossary: Glossary, strong: Side): Cell[] {
  const lists = mapVersions(texts, (text) => glossary.statementsOf(text));
  const editsOf = (side: Side): Replacement[] => editsBetween(lists.base, lists[side], glossary, side === strong);
  return stretchesOf(lists, { ours: editsOf('ours'), theirs: editsOf('theirs') }).flatMap((cell) =>
    withNewBlockApart(cell, strong),
  );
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
