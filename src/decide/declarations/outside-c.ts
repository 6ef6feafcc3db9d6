/** Uses that are not C expressions, and so are never rewritten: pragmas, and other names for a function. */
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { type Sources, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { argumentsAt, inMacrosNamed } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { childFor, enclosing, hasFault, type Node, tokensFrom } from '../../c/outline/tree.js';
import type { Declaration, Site } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import type { CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { pointeeOf, type StrongTypes, typeOf } from '../strong.js';
import { attributesIn, freshParts } from './attributes.js';
import type { Pragma } from './pragmas.js';
import { declarationsOf, inEachSite, type Need } from './restrictions.js';

type Test = (pragma: Pragma) => boolean;

const starting = (list: string): Test => {
  const pattern = new RegExp(`^(?:${list.trim().split(/,\s+/).join('|')})(?!\\w)`, 'i');
  return ({ words }) => pattern.test(words.slice(0, 4).join(' '));
};

/** Pragmas that change how operations are compiled. A generated function that was called would not be under them. */
const governsOperations = starting(`STDC, GCC (target|optimize), clang (fp|attribute), float_control, fp_contract,
  fenv_access`);
/** Pragmas that are known to be harmless. Whatever another pragma names keeps its base type. */
const suitsStruct = starting(`once, pack, options, ms_struct, (push|pop)_macro, message, warning, error, comment, mark,
  (end)?region, ident, unused, diag_\\w+, (GCC|clang) (?!unroll|loop)\\w+, weak \\w+$, \\w*section, \\w+_seg, location,
  data_align\\w*, vector, inline, noinline, optimize, intrinsic, function, STDC, omp threadprivate`);
const governsStatement = starting('omp, acc, simd, cilk');

const BRANCH = /(?:^"|\\[nt]|[\s;])(?:callq?|jmp|jsr|jal|tail|b|blx?)(?:\s|\\t)+(\w+)/g;

/**
 * The functions that are called by another name or from assembly, whatever their type. The text of an `asm` is no C, and
 * is searched in every arm. A name that is found in error only keeps its base types.
 */
export function aliasedFunctions(survey: Survey, pragmas: readonly Pragma[]): Set<string> {
  const { sources, linked } = survey;
  /** The strings in `asm("f")`, or in `asm volatile goto("call f" : "=r"(n))` before the colon. */
  const stringsAfter = (word: SourceToken): string[] => {
    while (word < sources.count && /^\w/.test(sources.text(word))) word++;
    const [words = []] = argumentsAt(word, sources).list;
    const colon = words.findIndex((text) => text[0] === ':');
    return words.filter((text, i) => text[0] === '"' && (colon < 0 || i < colon));
  };
  const assembly = ['asm', '__asm', '__asm__'].flatMap((name) => sources.occurrencesOf(name)).flatMap(stringsAfter);
  const aliases = [...linked.flatMap(({ attributes }) => attributes), ...attributesIn(survey)].flatMap(
    ({ name, operands }) => (/^(alias|weakref|asm)$/.test(name) ? operands : []),
  );
  return new Set([
    ...[...assembly, ...aliases].map((text) => text.replaceAll('"', '')),
    ...assembly.flatMap((text) => [...text.matchAll(BRANCH)].map((match) => match[1]!)),
    ...pragmas.filter(starting('weak \\w+ =, redefine_extname')).flatMap(({ words }) => words.slice(1)),
  ]);
}

/** `#pragma omp declare reduction(m : T : omp_out += omp_in)` applies operators to `T`, where we cannot edit. */
export function pragmaObjections(pragmas: readonly Pragma[], survey: Survey, types: StrongTypes): Diagnostic[] {
  const { sources, typedefs } = survey;
  const severity = sources.definitionsOf('_OPENMP').length > 0 ? 'error' : 'warning';
  return pragmas.filter(starting('omp declare reduction')).flatMap(({ at, words }) => {
    const named = typedefs.filter(({ typedef }) => words.includes(typedef.name)).map(({ typedef }) => typeOf(typedef));
    return [...new Set(named.flatMap((type) => (types.isFresh(type) ? types.strongOf(type)!.name : [])))].map((name) =>
      diagnostic('type-in-pragma', `this pragma computes with ${name}`, sources.place(at), { severity, types: [name] }),
    );
  });
}

/** The last token that a pragma governs: up to a statement's block, or to the body of the loops that it joins. */
function lastGoverned(statement: Node, isNest: boolean): SourceToken {
  if (statement.type === 'compound_statement') return statement.first;
  const body = childFor(statement, /^(body|consequence)$/);
  if (!body) return statement.last;
  if (statement.type !== 'for_statement') return lastGoverned(body, isNest);
  const inner = body.type === 'compound_statement' ? body.children[1]! : body;
  return isNest && inner.type === 'for_statement' ? lastGoverned(inner, isNest) : body.first - 1;
}

/** The words that a pragma governs. Text that does not parse is governed to the end of the statement around it. */
function governedBy({ next, words, rest }: Pragma, sources: Sources): string[] {
  const isNest = words.some((word) => /^(collapse|ordered|tile)$/.test(word));
  const endFor = (leaf: Node): SourceToken => {
    const statement = enclosing(leaf, /_statement$|declaration$|definition$/) ?? leaf;
    const last = lastGoverned(statement, isNest);
    return words.includes('atomic') || statement.first < next || hasFault(statement, last) ? statement.last : last;
  };
  const ends = Outline.of(sources).leavesAt(next).map(endFor);
  const governed = tokensFrom(next, Math.max(...ends) + 1).filter((token) => !sources.inDirective(token));
  return [...rest, ...governed.map((token) => sources.text(token))];
}

const withMacros = (words: readonly string[], sources: Sources): Set<string> =>
  new Set([...words, ...inMacrosNamed(words, sources).map((token) => sources.text(token))]);

/** The sites that hold a pragma that starts an effect, or that follow one in their file before a pragma that ends it. */
function sitesUnder(pragmas: readonly Pragma[], isStart: Test, isEnd: Test, survey: Survey): Site[] {
  const switches = pragmas.filter((pragma) => isStart(pragma) || isEnd(pragma));
  return (switches.length > 0 ? survey.sites : []).filter((site) => {
    const [first, last] = [visibleToken(site.excerpt, site.first), visibleToken(site.excerpt, site.last)];
    const { first: top } = survey.sources.tokensOf(survey.sources.file(first));
    const own = switches.filter(({ at }) => top <= at && at <= last);
    const latest = own.findLast(({ at }) => at < first);
    return own.some((pragma) => (pragma.at >= first || pragma === latest) && !isEnd(pragma));
  });
}

export function callFreeByPragma(pragmas: readonly Pragma[], survey: Survey): Site[] {
  const isEnd = starting('GCC (pop|reset)_options, clang attribute pop');
  return sitesUnder(pragmas, governsOperations, isEnd, survey);
}

const isStorageOrder = starting('scalar_storage_order');
const isDefaultOrder = starting('scalar_storage_order default');

function* partsNamed(words: ReadonlySet<string>, declarations: Declaration[], types: StrongTypes): Generator<CType> {
  for (const { name, type, typedef } of declarations.flatMap(({ declarators }) => declarators))
    if (!typedef && words.has(name!)) yield* freshParts(type, types);
}

/** `#pragma omp atomic` needs a scalar in the statement below it, and `reduction(+ : sum)` in its own words. */
function* namedBy(pragma: Pragma, site: Site, sources: Sources, types: StrongTypes): Generator<CType> {
  const governs = governsStatement(pragma);
  const words = withMacros([...pragma.words, ...(governs ? governedBy(pragma, sources) : [])], sources);
  yield* partsNamed(words, declarationsOf(site), types);
  const used: CType[] = [];
  forEachExpression(site, (node) => {
    const member = node.kind === 'access' && typeof node.member === 'object' ? node.member.name : undefined;
    if (words.has((node.kind === 'name' ? node.name : member)!)) used.push(node.type);
  });
  for (const type of used) {
    const element = types.elementOf(pointeeOf(type) ?? type);
    if (governs || types.isFresh(element)) yield element;
    yield* freshParts(type, types);
  }
}

export function* pragmaNeeds(pragmas: readonly Pragma[], survey: Survey, types: StrongTypes): Generator<Need> {
  const { sites, sources } = survey;
  // The byte order that `scalar_storage_order` gives a struct does not reach a struct inside it.
  yield* inEachSite(sitesUnder(pragmas, isStorageOrder, isDefaultOrder, survey), 'pragma', function* (site) {
    for (const { context, declarators } of declarationsOf(site))
      for (const { type } of context === 'member' ? declarators : []) yield types.elementOf(type);
  });
  const unknown = pragmas.filter((pragma) => !suitsStruct(pragma));
  if (unknown.length === 0) return;

  // A pragma may be a function's only use of a global or a member. That function is no site, so go by the name.
  const operands = unknown.flatMap((pragma) => pragma.words.slice(1));
  const words = withMacros(operands, sources);
  const hasMembers = words.has('.') || words.has('->') || words.has('>');
  const isShared = ({ context }: Declaration): boolean => context === 'file' || (context === 'member' && hasMembers);
  yield* inEachSite(sites, 'pragma', (site) => partsNamed(words, declarationsOf(site).filter(isShared), types));
  yield* inEachSite(sites, 'pragma', function* (site) {
    const [first, last] = [visibleToken(site.excerpt, site.first), visibleToken(site.excerpt, site.last)];
    for (const pragma of unknown)
      if (pragma.next >= first && pragma.at <= last) yield* namedBy(pragma, site, sources, types);
  });
}
