/** The domain of a type: the typedef that says what its values mean. */
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import { differInWidthOnly, namesWidth } from './widths.js';

const widths = new Map<string, boolean>();

export function isWidthAlias({ name }: Typedef): boolean {
  if (!widths.has(name)) widths.set(name, namesWidth(name));
  return widths.get(name)!;
}

/** The typedefs that a type goes through, outermost first. */
export function ancestry(type: CType): Typedef[] {
  const typedefs: Typedef[] = [];
  while (type.kind === 'named' || type.kind === 'inferred') {
    if (type.kind === 'named' && !(type.slot?.aligned && type.slot.raw)) typedefs.push(type.typedef);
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
  /** The type by which two values of a point differ. */
  differenceOf?(point: Typedef): Typedef | undefined;
  /** Whether the mixes will be marked in the source. */
  readonly marks: boolean;
  domainOf(type: CType): Typedef | undefined;
  clash(a: Typedef, b: Typedef): boolean;
}

export function related(a: Typedef, b: Typedef): boolean {
  const descends = (from: Typedef, { name }: Typedef): boolean =>
    ancestry(from.type).some((each) => each.name === name);
  return a.name === b.name || descends(a, b) || descends(b, a);
}

/** One meaning in two representations, such as an offset and a signed offset. */
export function areTwins(a: Typedef, b: Typedef): boolean {
  const [x, y] = [bare(a.type), bare(b.type)];
  if (x.kind !== 'integer' || y.kind !== 'integer' || x.enumeration || y.enumeration) return false;
  return (x.signed !== y.signed || x.bits !== y.bits) && differInWidthOnly(a.name, b.name);
}

/** A generated helper such as `T_raw` stands for a plain number, whatever it is declared as. */
function meaningfulAncestry(type: CType): Typedef[] {
  const typedefs = ancestry(type);
  const helper = typedefs.findIndex((typedef) => typedef.generated && !typedef.tracked);
  if (helper < 0) return typedefs;
  // So does the `U_raw` that is written beside a second name `U`.
  return typedefs.slice(0, /_raw(_\d+)?$/.test(typedefs[helper - 1]?.name ?? '') ? helper - 1 : helper);
}

/**
 * For a migration: an alias follows its tracked type, and one side of a mix must be tracked. A tracked width
 * alias has no meaning that an untracked type could contradict.
 */
export const MIGRATING: Policy = {
  marks: true,
  domainOf(type) {
    if (type.kind !== 'named' && type.kind !== 'inferred') return undefined;
    const typedefs = meaningfulAncestry(type);
    return typedefs.find((typedef) => typedef.tracked) ?? typedefs.find(hasMeaning);
  },
  clash: (a, b) => (a.tracked === b.tracked ? a.tracked : !isWidthAlias(a.tracked ? a : b)) && !related(a, b),
};

/** For the list of candidates, where every name is tracked. */
export const LISTING: Policy = {
  marks: false,
  domainOf: (type) => meaningfulAncestry(type).find(hasMeaning),
  clash: (a, b) => !related(a, b),
};

export function isEnum({ type }: Typedef): boolean {
  const shape = bare(type);
  return shape.kind === 'integer' && shape.enumeration !== undefined;
}
