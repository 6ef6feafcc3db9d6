/** The rows of `strongify list`. */
import type { Expression, Site } from '../../check/syntax.js';
import { bare, type CType, type Typedef } from '../../check/types.js';
import type { Sources, SourceToken } from '../../preprocess/provenance.js';
import type { Survey } from '../../survey/model.js';
import { isWidthAlias, LISTING } from './domains.js';
import { MixFinder } from './find.js';
import type { Candidate } from './model.js';
import { spellType } from './spell.js';
import { expressionsIn } from '../../check/walk.js';

type MixPlace = Candidate['mixPlaces'][number];

/** Counts go by source token, so that a header or a macro counts once however often it is read. */
interface Tally {
  readonly typedef: Typedef;
  readonly bases: Set<string>;
  readonly uses: Set<SourceToken>;
  readonly mixes: Map<string, MixPlace>;
}

/** The names of structs. Of several for one tag, it is the one that has the body or looks most like the tag. */
function structNames(typedefs: readonly Typedef[]): Set<string> {
  const names = new Set<string>();
  const byTag = new Map<string, { name: string; claim: number }>();
  for (const { name, type, outline } of typedefs) {
    if (type.kind !== 'record') continue;
    const { tag } = type.structure;
    const stem = (text: string): string => text.toLowerCase().replace(/^_+|^tag|_[stu]$|_+$/g, '');
    const claim = outline?.body ? 2 : Number(tag !== undefined && stem(tag) === stem(name));
    if (tag === undefined || outline?.body) names.add(name);
    if (tag !== undefined && claim > (byTag.get(tag)?.claim ?? -1)) byTag.set(tag, { name, claim });
  }
  for (const { name } of byTag.values()) names.add(name);
  return names;
}

function startTallies(survey: Survey): Map<string, Tally> {
  const typedefs = survey.typedefs.filter(({ fileScope }) => fileScope).map(({ typedef }) => typedef);
  const excluded = structNames(typedefs);
  for (const { name, type, generated, owned } of typedefs) {
    const { kind } = bare(type);
    if (owned && (generated || kind === 'void' || kind === 'function')) excluded.add(name);
  }
  const tallies = new Map<string, Tally>();
  for (const typedef of typedefs) {
    const { name, type, owned } = typedef;
    if (!owned || excluded.has(name) || bare(type).kind === 'unknown') continue;
    if (!tallies.has(name)) tallies.set(name, { typedef, bases: new Set(), uses: new Set(), mixes: new Map() });
    tallies.get(name)!.bases.add(spellType(type));
  }
  return tallies;
}

/** The token to show for a position: where it is spelled, or the invocation if that is in a macro's body. */
function shownAt({ excerpt }: Site, position: number, sources: Sources): SourceToken {
  let token = excerpt.sources[position - excerpt.offset]!;
  let frame = excerpt.frames[position - excerpt.offset]!;
  for (; frame.kind !== 'file' && (sources.inDirective(token) || !sources.file(token).owned); frame = frame.parent)
    token = frame.siteFirst;
  return token;
}

/** The position of the name that gives an expression its type, and that type. */
function namedUse(expression: Expression): [number | undefined, CType] | undefined {
  switch (expression.kind) {
    case 'name':
    case 'access':
      return [expression.last, expression.type];
    case 'cast':
    case 'compound-literal':
    case 'va-arg':
      return [expression.typeName.typedefAt, expression.typeName.type];
    case 'query':
      return expression.typeNames[0] && [expression.typeNames[0].typedefAt, expression.typeNames[0].type];
    default:
      return undefined;
  }
}

function countUses(site: Site, tallies: ReadonlyMap<string, Tally>): void {
  const count = (position: number | undefined, type: CType): void => {
    while (type.kind === 'pointer' || type.kind === 'array' || type.kind === 'function') {
      type = type.kind === 'pointer' ? type.to : type.kind === 'array' ? type.of : type.returns;
    }
    if (position === undefined || type.kind !== 'named') return;
    tallies.get(type.typedef.name)?.uses.add(site.excerpt.sources[position - site.excerpt.offset]!);
  };
  for (const item of site.items) {
    if (item.kind === 'declaration')
      for (const { nameAt, type } of item.declarators) count(nameAt ?? item.typedefAt, type);
    for (const expression of expressionsIn(item)) {
      const use = namedUse(expression);
      if (use) count(...use);
    }
  }
}

function countMixes(site: Site, tallies: ReadonlyMap<string, Tally>, sources: Sources): void {
  for (const [expression, { from, to }] of new MixFinder(LISTING, site).mixes) {
    const token = shownAt(site, expression.first, sources);
    for (const name of [from, to])
      tallies.get(name)?.mixes.set(`${token} ${from} ${to}`, { from, to, place: sources.place(token) });
  }
}

const WIDTH_ALIAS = 3;

/** Numbers gain most from a migration. Other types already have some protection, and callbacks the most. */
function standing({ typedef }: Tally): number {
  const type = bare(typedef.type);
  if (isWidthAlias(typedef)) return WIDTH_ALIAS;
  if (type.kind === 'pointer' && bare(type.to).kind === 'function') return 2;
  return type.kind === 'floating' || (type.kind === 'integer' && !type.enumeration) ? 0 : 1;
}

/** The typedefs that could be migrated, best first. The survey must track every name. */
export function candidates(survey: Survey): Candidate[] {
  const { sources } = survey;
  const tallies = startTallies(survey);
  for (const site of survey.sites) {
    countUses(site, tallies);
    countMixes(site, tallies, sources);
  }
  const rank = (tally: Tally): number => (standing(tally) < WIDTH_ALIAS && tally.mixes.size > 0 ? -1 : standing(tally));
  return [...tallies.values()]
    .sort(
      (a, b) =>
        rank(a) - rank(b) ||
        b.mixes.size - a.mixes.size ||
        b.uses.size - a.uses.size ||
        (a.typedef.name < b.typedef.name ? -1 : 1),
    )
    .map(({ typedef, bases, uses, mixes }) => ({
      name: typedef.name,
      base: [...bases].join(' or '),
      place: sources.place(typedef.nameToken),
      uses: uses.size,
      files: new Set([...uses].map((token) => sources.file(token)).filter((file) => file.owned)).size,
      mixes: mixes.size,
      mixPlaces: [...mixes.values()],
      widthAlias: isWidthAlias(typedef),
    }));
}
