/** The rows of `strongify list`. */
import { cached, groupBy } from '../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { forEachIn } from '../../c/syntax/walk.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { suggestedRole } from '../roles/rules.js';
import { specifiedType } from '../strong.js';
import { isWidthAlias, LISTING } from './domains.js';
import { judge } from './judge.js';
import { type Candidate, type Compatible, FREQUENT, type PlacedMix } from './model.js';
import { spellType } from './spell.js';
import { distinctMixes, rarestFirst } from './warnings.js';

/** Counts go by source token, so that a header or a macro counts once however often it is read. */
interface Usage {
  readonly typedef: Typedef;
  readonly bases: Set<string>;
  readonly uses: Set<SourceToken>;
}

/** The typedefs that are a struct's own name. Of several for one tag, the one with the body, or most like the tag. */
function structNames(typedefs: readonly Typedef[]): Set<string> {
  const names = new Set<string>();
  const byTag = new Map<string, { name: string; claim: number }>();
  for (const { name, type, shape } of typedefs) {
    if (type.kind !== 'record') continue;
    const { tag } = type.structure;
    const stem = (text: string): string => text.toLowerCase().replace(/^_+|^tag|_[stu]$|_+$/g, '');
    const claim = shape?.body ? 2 : Number(tag !== undefined && stem(tag) === stem(name));
    if (tag === undefined || shape?.body) names.add(name);
    if (tag !== undefined && claim > (byTag.get(tag)?.claim ?? -1)) byTag.set(tag, { name, claim });
  }
  for (const { name } of byTag.values()) names.add(name);
  return names;
}

function blankUsages(survey: Survey): Map<string, Usage> {
  const typedefs = survey.typedefs.filter(({ fileScope }) => fileScope).map(({ typedef }) => typedef);
  const excluded = structNames(typedefs);
  for (const { name, type, generated, owned } of typedefs) {
    const { kind } = bare(type);
    if (owned && (generated || kind === 'void' || kind === 'function')) excluded.add(name);
  }
  const usages = new Map<string, Usage>();
  for (const typedef of typedefs) {
    const { name, type, owned } = typedef;
    if (!owned || excluded.has(name) || bare(type).kind === 'unknown') continue;
    cached(usages, name, (): Usage => ({ typedef, bases: new Set(), uses: new Set() })).bases.add(spellType(type));
  }
  return usages;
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

function countUses(site: Site, usages: ReadonlyMap<string, Usage>): void {
  const count = (position: number | undefined, declared: CType): void => {
    const type = specifiedType(declared);
    if (position === undefined || type.kind !== 'named') return;
    usages.get(type.typedef.name)?.uses.add(site.excerpt.sources[position - site.excerpt.offset]!);
  };
  for (const item of site.items) {
    if (item.kind === 'declaration')
      for (const { nameAt, type } of item.declarators) count(nameAt ?? item.typedefAt, type);
    forEachIn(item, (expression) => {
      const use = namedUse(expression);
      if (use) count(...use);
    });
  }
}

const LEAST = 3;

/** 0 for numbers, which gain most from a migration. C already checks other types somewhat, and callbacks most. */
function standing(typedef: Typedef, general: ReadonlySet<string>): number {
  const type = bare(typedef.type);
  if (isWidthAlias(typedef) || general.has(typedef.name)) return LEAST;
  if (type.kind === 'pointer' && bare(type.to).kind === 'function') return 2;
  return type.kind === 'floating' || (type.kind === 'integer' && !type.enumeration) ? 0 : 1;
}

/** The typedefs that could be migrated, best first, and their mixes. The survey must track every name. */
export function candidates(survey: Survey, compatible: Compatible = []): { rows: Candidate[]; mixes: PlacedMix[] } {
  const { sources, sites } = survey;
  const usages = blankUsages(survey);
  for (const site of sites) countUses(site, usages);
  const { mixes: found, general, applications } = judge(sites, sources, LISTING, compatible);
  const mixes = distinctMixes(
    found.map(({ site, node, ...mix }) => ({ ...mix, place: sources.place(shownAt(site, node.first, sources)) })),
  );
  const suspects = rarestFirst(mixes).flatMap((pair) => (pair.length < FREQUENT ? [pair[0]!.from, pair[0]!.to] : []));
  const ranked = [...usages.values()].map((usage) => {
    const { typedef, uses } = usage;
    const isSuspect = suspects.includes(typedef.name);
    return { ...usage, group: isSuspect ? 0 : standing(typedef, general), worth: uses.size * (isSuspect ? 2 : 1) };
  });
  const rows = ranked
    .sort((a, b) => a.group - b.group || b.worth - a.worth || (a.typedef.name < b.typedef.name ? -1 : 1))
    .map(({ typedef, bases, uses }) => ({
      name: typedef.name,
      base: [...bases].join(' or '),
      place: sources.place(typedef.nameToken),
      uses: uses.size,
      files: new Set([...uses].map((token) => sources.file(token)).filter((file) => file.owned)).size,
      mixes: mixes.filter(({ from, to }) => from === typedef.name || to === typedef.name).length,
      role: standing(typedef, general) === LEAST ? undefined : suggestedRole(typedef, applications.get(typedef.name)),
      widthAlias: isWidthAlias(typedef),
    }));
  return { rows, mixes };
}

/** The typedefs that have no row because their base is a name that nothing declares. */
export function unknownBases({ typedefs, sources }: Survey): Diagnostic[] {
  const own = typedefs.filter(({ typedef, fileScope }) => fileScope && typedef.owned).map(({ typedef }) => typedef);
  const unknown = [...groupBy(own, ({ name }) => name).values()].filter((all) =>
    all.every(({ type }) => bare(type).kind === 'unknown'),
  );
  return unknown.map(([first]) => {
    const { name, nameToken } = first!;
    const message = `${name} is not listed, since its base is not declared in this configuration`;
    return diagnostic('typedef-not-listed', message, sources.place(nameToken), { types: [name] });
  });
}
