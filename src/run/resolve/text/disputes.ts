/** Merges a cell that both sides have a claim on, by lines, with the base and the weak side in migrated form. */
import { linesOf } from '../../../base/diff/line-diff.js';
import { mergeLines, type Merged, otherSide, type Side } from '../../../base/diff/three-way.js';
import { applyEdits } from '../../../base/edit/apply.js';
import { differences } from '../../../base/edit/merge.js';
import { type Cell, hasBlock, textsOf } from './cells.js';
import { type Glossary, inPlaceOf, shapeOf } from './glossary.js';
import { joined, type Rewritten, type Statement, statementsOf, textOf } from './statements.js';

/** What is known of one file. */
export interface Knowledge {
  readonly strong: Side;
  readonly types: readonly string[];
  /** Of the base. */
  readonly glossary: Glossary;
  /** Of the weak side, when it is migrated on its own. Only its definitions are taken from there. */
  readonly weakGlossary: Glossary;
  /** Whether the headers of `--emit header` have taken the weak side's changes to their typedefs. */
  readonly headersFollow: boolean;
}

const keysOf = (statements: readonly Statement[]): Set<string> => new Set(statements.map(({ key }) => key));

/**
 * The statements with their definitions as a first migration writes them. If the strong side has left this cell's
 * definitions plain, so does this.
 */
export function withDefinitions(cell: Cell, version: 'base' | Side, known: Knowledge): Statement[] {
  const strongKeys = keysOf(cell[known.strong]);
  const isMigrated = cell.base.some((each) => !strongKeys.has(each.key) && known.glossary.migrated(each).defines);
  const baseKeys = keysOf(cell.base);
  return cell[version].map((statement) => {
    const form = (baseKeys.has(statement.key) ? known.glossary : known.weakGlossary).migrated(statement);
    const isWanted = strongKeys.has(form.key) || (isMigrated && !strongKeys.has(statement.key));
    return form.defines && isWanted ? form : statement;
  });
}

const NUMBER = /^\d\w*$/;

/**
 * A constant whose number alone was changed keeps the strong side's form, whichever run gave it that:
 *
 *     #define LIMIT 100  =>  #define LIMIT 200    makes    #define LIMIT_raw 100  =>  #define LIMIT_raw 200
 */
function withNewNumber(base: Statement, weak: Statement, strong: Statement): Statement | undefined {
  const [change, ...others] = differences(base.text, weak.text);
  const old = change && base.text.slice(change.start, change.end);
  if (!base.key.startsWith('# define ') || !old || others.length > 0 || !NUMBER.test(old) || !NUMBER.test(change.text))
    return undefined;
  const places = (text: string) => [...text.matchAll(new RegExp(`(?<![\\w.])${old}(?![\\w.])`, 'g'))];
  const [place, ...more] = places(strong.text);
  if (!place || more.length > 0 || places(base.text).length > 1) return undefined;
  const edit = { start: place.index, end: place.index + old.length, text: change.text };
  return joined(statementsOf(applyEdits(strong.text, [edit])));
}

/** Settles a cell in which the strong side has only migrated, and the weak side has changed no definition but by a number. */
export function withNewNumbers(cell: Cell, strong: Side): string | undefined {
  const weak = cell[otherSide(strong)];
  if (cell.changedBy.has(strong) || weak.length !== cell.base.length) return undefined;
  const merged = cell.base.map((base, i) => {
    const migrated = cell[strong][i]!;
    return migrated.defines && migrated.key !== base.key ? withNewNumber(base, weak[i]!, migrated) : weak[i];
  });
  return merged.every((each) => each !== undefined) ? textOf(merged) : undefined;
}

/** Of the twins and copies in a text, such as `LIMIT_raw` and `ADVANCE_T`, the macro that each is made from. */
function copiesIn(text: string, types: readonly string[]): Map<string, string> {
  const macros = macrosIn(text);
  const copies = [...macros].flatMap((name) => {
    const unnumbered = name.replace(/_\d+$/, '');
    const originals = ['raw', ...types]
      .filter((end) => unnumbered.endsWith(`_${end}`))
      .map((end) => unnumbered.slice(0, -end.length - 1));
    return originals.filter((original) => macros.has(original)).map((original) => [name, original] as const);
  });
  return new Map(copies);
}

const macrosIn = (text: string): Set<string> => new Set(text.match(/(?<=^[ \t]*#[ \t]*define[ \t]+)\w+/gm));

/** The twins and copies that the strong side has made from macros which the weak side has changed. */
export function copiesToFollow(cell: Cell, { strong, types }: Knowledge): string[] {
  const [plain, baseKeys] = [macrosIn(textOf(cell.base)), keysOf(cell.base)];
  const changed = macrosIn(textOf(cell[otherSide(strong)].filter(({ key }) => !baseKeys.has(key))));
  return [...copiesIn(textOf(cell[strong]), types)].flatMap(([copy, original]) =>
    changed.has(original) && !plain.has(copy) ? copy : [],
  );
}

/** Two runs may each have added operations at one place in a block. */
function withBothAdditions(part: Merged[number]): Merged[number] {
  if (typeof part === 'string' || part.base !== '') return part;
  const ours = new Set(linesOf(part.ours));
  return [part.ours, ...linesOf(part.theirs).filter((line) => !ours.has(line))].join('');
}

const isInclude = ({ key }: Statement): boolean => key.startsWith('# include ');

/** `caughtUp` is the weak side's text with its definitions, as a trial run on the merged project has rewritten it. */
export function mergeDispute(cell: Cell, caughtUp: readonly Rewritten[], known: Knowledge): Merged {
  const { strong, glossary } = known;
  // Where only the layout differs, that of the strong side is used, so that it does not count as a change.
  const strongShapes = new Map(cell[strong].map((statement) => [shapeOf(statement), statement]));
  const laidOut = (form: Statement): Statement => (hasBlock(form) ? form : (strongShapes.get(shapeOf(form)) ?? form));
  const defined = withDefinitions(cell, 'base', known);
  const base = cell.base.map((original, i) => {
    const forms = [...glossary.formsOf(original), original].map((form) => inPlaceOf(original, form));
    const kept = forms.find((form) => strongShapes.has(shapeOf(form)));
    return laidOut(kept ?? (glossary.migrated(original).defines ? defined[i]! : glossary.migrated(original)));
  });
  const unchanged = new Map(cell.base.map(({ text }, i) => [text, base[i]!]));
  const weak = caughtUp.map(({ before, after }) =>
    hasBlock(before) ? before : (unchanged.get(before.text) ?? laidOut(joined(after))),
  );

  const [weakText, strongText] = [textOf(weak), textOf(cell[strong])];
  const sides = strong === 'ours' ? { ours: strongText, theirs: weakText } : { ours: weakText, theirs: strongText };
  const texts = { ...sides, base: textOf(base) };
  // With `--emit header`, a change to the typedef does not show in the line that includes its block.
  const hidesChange = weakText === texts.base && cell.changedBy.has(otherSide(strong)) && defined.some(isInclude);
  if (hidesChange && !known.headersFollow) return [textsOf(cell)];
  // A copy follows its macro only if the trials have made it too.
  const [inBase, inWeak] = [macrosIn(texts.base), macrosIn(weakText)];
  if (copiesToFollow(cell, known).some((copy) => !inBase.has(copy) || !inWeak.has(copy))) return [texts];
  const merged = mergeLines(texts);
  return base.length === 1 && hasBlock(base[0]!) ? merged.map(withBothAdditions) : merged;
}
