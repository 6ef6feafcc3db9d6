/** Compares one unit's functions and variables with those of the original. */
import { groupBy } from '../../base/collections.js';
import { BYTES, type Content, type Contents, type Entity } from '../assembly/contents.js';

export interface Differences {
  readonly total: number;
  readonly differing: readonly string[];
}

export interface UnitComparison {
  readonly functions: Differences;
  readonly data: Differences;
  /** The variables that certainly start with another value. */
  readonly wrong: readonly string[];
  /** The external functions and variables that are gone, or now static. */
  readonly vanished: readonly string[];
}

/** Leaves out C++ names, which hold the types of their parameters, and so change with them. */
const externalNames = ({ functions, data }: Contents): string[] =>
  [...functions, ...data].flatMap(([name, { external }]) => (external && !/^"?(_Z|\?)/.test(name) ? name : []));

/** A name that is made of `__LINE__` may come back with another number. */
function vanished(before: Contents, after: Contents): string[] {
  const [old, now] = [new Set(externalNames(before)), new Set(externalNames(after))];
  const stemOf = (name: string): string => name.replace(/\d+/g, '0');
  const fresh = [...now].filter((name) => !old.has(name));
  const added = groupBy(fresh, stemOf);
  return [...old].filter((name) => !now.has(name) && !added.get(stemOf(name))?.pop());
}

const occurrences = (text: string, word: string): number => text.split(word).length - 1;

/** In scalar form the generated macros may be expanded before `#` sees them, and leave only parentheses and casts. */
function isExpansionOf(old: string, now: string, types: readonly string[]): boolean {
  const wordsOf = (text: string): string[] => text.match(/\w+/g) ?? [];
  const words = wordsOf(now);
  let at = 0;
  return (
    occurrences(now, '(') > occurrences(old, '(') &&
    wordsOf(old).every((word) => types.includes(word) || (at = words.indexOf(word, at) + 1) > 0)
  );
}

/**
 * `assert(a < b)` makes a string of its argument, so that string changes with the code. We know such a string by its
 * having gained a type's name or `.value`, and count it as the same.
 */
export function compare(before: Contents, after: Contents, types: readonly string[]): UnitComparison {
  const sameString = (old: string, now: string): boolean =>
    old === now ||
    [...types, '.value', '->value'].some((word) => occurrences(now, word) > occurrences(old, word)) ||
    isExpansionOf(old, now, types);
  const sameContent = (old: Content, now: Content): boolean =>
    old.string !== undefined && now.string !== undefined && old.text !== now.text
      ? sameString(old.string, now.string)
      : old.text === now.text && old.strings.every((string, i) => sameString(string, now.strings[i]!));
  const differences = (old: ReadonlyMap<string, Entity>, now: ReadonlyMap<string, Entity>): Differences => ({
    total: old.size,
    differing: [...old].flatMap(([name, { parts }]) => {
      const others = now.get(name)?.parts;
      return others?.length === parts.length && parts.every((part, i) => sameContent(part, others[i]!)) ? [] : name;
    }),
  });

  const data = differences(before.data, after.data);
  // Only the plain bytes of an external variable prove a fault: the optimiser may reshape a static one, and a pointer
  // may lead to an equivalent function.
  const references = ({ text }: Content): string =>
    text
      .split('\n')
      .filter((line) => !line.startsWith(BYTES))
      .join('\n');
  const wrong = data.differing.filter((name) => {
    const [old, now] = [before.data.get(name)!, after.data.get(name)];
    if (!old.external || !now) return false;
    return old.parts[0]!.text !== now.parts[0]!.text && references(old.parts[0]!) === references(now.parts[0]!);
  });
  return { functions: differences(before.functions, after.functions), data, wrong, vanished: vanished(before, after) };
}
