/** The *domain* of a value is the typedef that says what it means: `celsius`, but not `u8`. */
import { cached } from '../../base/collections.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import { StrongTypes } from '../strong.js';
import { differInWidthOnly, namesWidth } from './widths.js';

const widths = new Map<string, boolean>();

export const isWidthAlias = ({ name }: Typedef): boolean => cached(widths, name, () => namesWidth(name));

/** The typedefs that a type goes through, outermost first. */
export function ancestry(type: CType, types?: StrongTypes): Typedef[] {
  const typedefs: Typedef[] = [];
  while (type.kind === 'named' || type.kind === 'inferred') {
    // The `long` of `void f(T); void f(long n) {}` is read as `T`, which it is only if it gets respelled.
    if (type.kind === 'named' && !(type.slot?.aligned && types?.rawReason(type.slot))) typedefs.push(type.typedef);
    type = type.kind === 'named' ? type.typedef.type : type.inference.original;
  }
  return typedefs;
}

/** The name of a struct is no domain unless it is tracked: C already keeps one struct from another. */
export function hasMeaning(typedef: Typedef): boolean {
  const { kind } = bare(typedef.type);
  return typedef.owned && !isWidthAlias(typedef) && (kind === 'integer' || kind === 'floating' || kind === 'pointer');
}

/** Which typedefs are domains, and which two of them must not meet. */
export interface Policy {
  /** For a type with the role `point`, the type of the difference between two of its values. */
  differenceOf?(point: Typedef): Typedef | undefined;
  /** Whether the mixes will be marked in the source. */
  readonly marks: boolean;
  readonly types: StrongTypes;
  domainOf(type: CType): Typedef | undefined;
  /** Whether it matters that two unrelated domains meet. */
  mayClash(a: Typedef, b: Typedef): boolean;
}

/** Whether they are the same, or one is declared in terms of the other. */
export function related(a: Typedef, b: Typedef, { types }: Policy): boolean {
  const descends = (from: Typedef, { name }: Typedef): boolean =>
    ancestry(from.type, types).some((each) => each.name === name);
  return a.name === b.name || descends(a, b) || descends(b, a);
}

/** Whether they differ only in sign or width, as `off_t` and `soff_t` do. */
export function shareMeaning(a: Typedef, b: Typedef): boolean {
  const [x, y] = [bare(a.type), bare(b.type)];
  if (x.kind !== 'integer' || y.kind !== 'integer' || x.enumeration || y.enumeration) return false;
  return (x.signed !== y.signed || x.bits !== y.bits) && differInWidthOnly(a.name, b.name);
}

/** Stops before a generated helper such as `T_raw`, which stands for a plain number whatever it is declared as. */
function meaningfulAncestry(type: CType, { types }: Policy): Typedef[] {
  const typedefs = ancestry(type, types);
  const helper = typedefs.findIndex((typedef) => typedef.generated && !typedef.tracked);
  if (helper < 0) return typedefs;
  // So does the `U_raw` that is generated for an alias `U`.
  return typedefs.slice(0, /_raw(_\d+)?$/.test(typedefs[helper - 1]?.name ?? '') ? helper - 1 : helper);
}

/**
 * For a migration: an alias follows its tracked type, and one side of a mix must be tracked. A tracked width
 * alias has no meaning that an untracked type could contradict.
 */
export const MIGRATING: Policy = {
  marks: true,
  types: new StrongTypes(),
  domainOf(type) {
    if (type.kind !== 'named' && type.kind !== 'inferred') return undefined;
    const typedefs = meaningfulAncestry(type, this);
    return typedefs.find((typedef) => typedef.tracked) ?? typedefs.find(hasMeaning);
  },
  mayClash: (a, b) => (a.tracked === b.tracked ? a.tracked : !isWidthAlias(a.tracked ? a : b)),
};

/** For the list of candidates, where every name is tracked. */
export const LISTING: Policy = {
  marks: false,
  types: new StrongTypes(),
  domainOf: (type) => meaningfulAncestry(type, LISTING).find(hasMeaning),
  mayClash: () => true,
};

export function isEnum({ type }: Typedef): boolean {
  const shape = bare(type);
  return shape.kind === 'integer' && shape.enumeration !== undefined;
}
