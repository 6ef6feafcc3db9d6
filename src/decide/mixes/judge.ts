/** Tells which meetings are mixes, and which are the project's habits. That takes the meetings of all sites. */
import { groupBy } from '../../base/collections.js';
import { type Sources, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { bare, type Typedef } from '../../c/types/types.js';
import type { LaterParts } from '../../read/leftovers/later-parts.js';
import type { Application } from '../roles/model.js';
import { isMigrated } from '../strong.js';
import { isEnum, type Policy, related, shareMeaning } from './domains.js';
import { MeetingFinder } from './find.js';
import { type Compatible, FREQUENT, type Mix, pairOf, type Use } from './model.js';

/** What a project does in so many places is taken to be intended. */
const SEVERAL = 3;
/** The share of its typed uses that gives a constant or an array its type. */
const NEARLY_ALL = 0.75;

interface Suspect {
  readonly site: Site;
  readonly node: Expression;
  readonly from: Typedef;
  readonly to: Typedef;
  readonly reason: string | undefined;
  readonly isEnumerator?: boolean;
}

export interface Judgement {
  readonly mixes: readonly Mix[];
  /** The typedefs that turn out to be numbers of no one meaning. */
  readonly general: ReadonlySet<string>;
  /** The operators that each type meets. */
  readonly applications: ReadonlyMap<string, readonly Application[]>;
}

const tokenOf = ({ site, node }: Pick<Suspect, 'site' | 'node'>): SourceToken => visibleToken(site.excerpt, node.first);
const placesIn = (all: readonly Pick<Suspect, 'site' | 'node'>[]): number => new Set(all.map(tokenOf)).size;

/** The uses of one constant or array that go against the type of nearly all the others. */
function exceptions(uses: readonly Use[], sources: Sources): Suspect[] {
  const [usual, ...others] = [...groupBy(uses, ({ typedef }) => typedef.name).values()].sort(
    (a, b) => placesIn(b) - placesIn(a),
  );
  const count = placesIn(usual!);
  if (others.length === 0 || count < SEVERAL || count < NEARLY_ALL * placesIn(uses)) return [];
  const { kind, name, typedef } = usual![0]!;
  // Uses with plain numbers are never parsed, so they are counted by name. If they are most, it has no one type.
  const spelled = sources.occurrencesOf(name).filter((token) => kind === 'constant' || sources.text(token + 1) === '[');
  // One occurrence is the declaration.
  if (2 * count < spelled.length - 1) return [];
  return others
    .flat()
    .map(({ site, node, typedef: other }) =>
      kind === 'constant'
        ? { site, node, from: typedef, to: other, reason: `${name} is otherwise used as ${typedef.name}` }
        : { site, node, from: other, to: typedef, reason: `${name} is otherwise indexed by ${typedef.name}` },
    );
}

/** Orders numeric types: a greater one holds every value of a lesser, or near enough. Undefined for any other. */
function capacityOf({ type }: Typedef): number | undefined {
  const shape = bare(type);
  if (shape.kind === 'floating') return 100 + shape.precision;
  return shape.kind === 'integer' && !shape.enumeration ? shape.rank : undefined;
}

/**
 * Whether a type is a general number, as an interpreter's integer is: several types, none of them wider, are converted
 * to it and back. An untracked type is seen only where it meets tracked ones, so less evidence must do.
 */
function isGeneral(name: string, suspects: readonly Suspect[]): boolean {
  const own = suspects[0]!.from.name === name ? suspects[0]!.from : suspects[0]!.to;
  const otherIn = ({ from, to }: Suspect): Typedef => (from.name === name ? to : from);
  const goesBothWays = (all: readonly Suspect[]): boolean =>
    new Set(all.map(({ from }) => from.name === name)).size > 1;
  const excess = (group: readonly Suspect[]): number =>
    (capacityOf(own) ?? -Infinity) - (capacityOf(otherIn(group[0]!)) ?? 0);
  const passing = [...groupBy(suspects, (each) => otherIn(each).name).values()].filter(
    (group) => excess(group) >= 0 && (goesBothWays(group) || placesIn(group) >= SEVERAL),
  );
  if (passing.length >= SEVERAL) return true;
  const narrower = passing.filter((group) => excess(group) > 0);
  return !own.tracked && goesBothWays(narrower.flat()) && (narrower.length > 1 || placesIn(narrower[0]!) >= FREQUENT);
}

const REASONS = {
  enumerator: 'the value is an enumerator of it',
  local: 'a plain local variable carries it',
  length: 'the length of the array is an enumerator of it',
};

export function judge(
  sites: readonly Site[],
  sources: Sources,
  policy: Policy,
  compatible: Compatible,
  later?: LaterParts,
): Judgement {
  const found: Suspect[] = [];
  const uses: Use[] = [];
  const general = new Set<string>();
  const applications: Application[] = [];
  for (const site of sites) {
    const finder = MeetingFinder.of(policy, site, sources);
    for (const name of finder.sizes) general.add(name);
    for (const each of finder.applications) applications.push(each);
    for (const use of finder.uses) uses.push(use);
    for (const { node, from, to } of finder.meetings) {
      const inferred = [to, from].find(({ through }) => through);
      const reason = inferred && REASONS[inferred.through!].replace(/it$/, inferred.typedef.name);
      const isEnumerator = from.through === 'enumerator';
      found.push({ site, node, from: from.typedef, to: to.typedef, reason, isEnumerator });
    }
  }
  for (const group of groupBy(uses, ({ kind, key }) => kind + key).values()) found.push(...exceptions(group, sources));

  const allowed = new Set(compatible.map(([from, to]) => pairOf({ from, to })));
  const clashing = found.filter(
    ({ from, to }) => policy.mayClash(from, to) && !related(from, to, policy) && !shareMeaning(from, to),
  );
  const declared = clashing.filter(({ reason }) => !reason);
  const [leaving, arriving] = [groupBy(declared, ({ from }) => from.name), groupBy(declared, ({ to }) => to.name)];
  for (const [name, taken] of arriving)
    if (isGeneral(name, [...taken, ...(leaving.get(name) ?? [])])) general.add(name);

  const pairKey = ({ from, to }: Suspect): string => pairOf({ from: from.name, to: to.name });
  // `typedef uint8_t colour` may be how the values of an enum are stored.
  const storing = clashing.filter(({ isEnumerator, to }) => isEnumerator && !isEnum(to));
  const stored = new Set(
    [...groupBy(storing, pairKey)].flatMap(([pair, all]) => (placesIn(all) < SEVERAL ? [] : pair)),
  );
  const mixes = clashing.filter((suspect) => {
    const { site, node, from, to, reason, isEnumerator } = suspect;
    if (general.has(from.name) || general.has(to.name) || allowed.has(pairKey(suspect))) return false;
    // Once a type is migrated and its mixes are dealt with, an inferred domain adds no new marks.
    const tokens = [visibleToken(site.excerpt, node.first), site.excerpt.sources[node.first - site.excerpt.offset]!];
    const isSettled = (type: Typedef): boolean =>
      isMigrated(type) && !tokens.every((token) => later?.holds(token, type.name));
    if (reason && policy.marks && (isSettled(from) || isSettled(to))) return false;
    return !isEnumerator || !stored.has(pairKey(suspect));
  });
  return {
    mixes: mixes.map(({ site, node, from, to, reason }) => ({ site, node, from: from.name, to: to.name, reason })),
    general,
    applications: groupBy(applications, ({ typedef }) => typedef.name),
  };
}
