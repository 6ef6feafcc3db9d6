/**
 * `--spread` and `--introduce` give the type to plain declarations. A trial run cannot repeat that, since it depended on
 * the code of the day, so it is copied from the strong side:
 *
 *     base    int left = n;
 *     strong  T left = T_(n);
 *     weak    int left = n + 1;  =>  T left = n + 1;
 */
import { otherSide, type Side } from '../../../base/diff/three-way.js';
import type { Cell } from './cells.js';
import { joined, type Statement, statementsOf } from './statements.js';

const SPECIFIER = '(?:unsigned|signed|short|long|int|char|float|double)';
/** A type, and the name that it declares. A comment or a string is matched too, so that none is looked for inside. */
const DECLARATION = new RegExp(
  String.raw`/\*[^]*?\*/|//.*|"(?:\\.|[^"\\])*"|\b(?!(?:return|else|case|goto|sizeof)\b)((?:${SPECIFIER}\s+)*\w+)(?=[\s*]+(\w+)\s*[=,;()[])`,
  'g',
);

/** By name, the types that these statements declare it with. */
function declaredIn(statements: readonly Statement[]): Map<string, Set<string>> {
  const declared = new Map<string, Set<string>>();
  for (const { text } of statements)
    for (const [, type, name] of text.matchAll(DECLARATION))
      if (type && name) declared.set(name, (declared.get(name) ?? new Set<string>()).add(type));
  return declared;
}

/** The cell with the base and the weak side retyped as the strong side is, unless the weak side has chosen another type. */
export function retypedAsStrong(cell: Cell, strong: Side, types: readonly string[]): Cell {
  const weak = otherSide(strong);
  const [before, after, other] = [declaredIn(cell.base), declaredIn(cell[strong]), declaredIn(cell[weak])];
  const retyped = new Map<string, string>();
  for (const [name, own] of after) {
    const [[type, ...more], [plain, ...others]] = [own, before.get(name) ?? []];
    const isKept = [...(other.get(name) ?? [])].every((each) => each === plain);
    if (plain && more.length + others.length === 0 && isKept && types.includes(type!) && !types.includes(plain))
      retyped.set(name, type!);
  }
  const retype = (statement: Statement): Statement => {
    const text = statement.text.replace(DECLARATION, (found, _, name: string) => retyped.get(name) ?? found);
    return text === statement.text ? statement : joined(statementsOf(text));
  };
  return retyped.size > 0 ? { ...cell, base: cell.base.map(retype), [weak]: cell[weak].map(retype) } : cell;
}
