/** Uses that are not C expressions, and so are never rewritten: pragmas, and other names for a function. */
import type { Site } from '../check/syntax.js';
import type { CType } from '../check/types.js';
import { forEachExpression } from '../check/walk.js';
import { type Sources, type SourceToken, visibleToken } from '../preprocess/provenance.js';
import type { Survey } from '../survey/model.js';
import { demoteParts, ifFresh } from './attributes.js';
import { directiveEnd, type Pragma } from './pragmas.js';
import type { Demote } from './restrictions.js';
import { elementOf, pointeeOf } from './strong.js';

const starting = (list: string): ((pragma: Pragma) => boolean) => {
  const pattern = new RegExp(`^(?:${list.trim().split(/,\s+/).join('|')})\\b`, 'i');
  return ({ words }) => pattern.test(words.slice(0, 4).join(' '));
};

/** They bear on how operations are compiled, which the generated functions would not follow. */
const governsOperations = starting(`STDC, GCC (target|optimize), clang (fp|attribute), float_control, fp_contract,
  fenv_access`);
/** Any other keeps the base of what it names. */
const suitsStruct = starting(`once, pack, options, ms_struct, (push|pop)_macro, message, warning, error, comment, mark,
  (end)?region, ident, unused, diag_\\w+, (GCC|clang) (?!unroll|loop)\\w+, weak \\w+$, \\w*section, \\w+_seg, location,
  data_align\\w*, vector, inline, noinline, optimize, intrinsic, function, STDC, omp threadprivate`);
const governsStatement = starting('omp, acc, simd, cilk');

/** The functions that another name is made to stand for, whatever that name's type. */
export function aliasedFunctions(sources: Sources, pragmas: readonly Pragma[]): string[] {
  const strings = ['alias', '__alias__', 'weakref', '__weakref__']
    .flatMap((name) => sources.occurrencesOf(name))
    .map((token) => sources.text(token + 2));
  return [
    ...strings.filter((text) => text.startsWith('"')).map((text) => text.slice(1, -1)),
    ...pragmas.filter(starting('weak \\w+ =, redefine_extname')).flatMap(({ words }) => words),
  ];
}

/** The words of the statement, or of the heads of the loops, that a pragma governs. */
function governedBy({ next, words, rest }: Pragma, sources: Sources): string[] {
  const { end } = sources.tokensOf(sources.file(next - 1));
  const isNest = words.some((word) => /^(collapse|ordered|tile)$/.test(word));
  const found = [...rest];
  let [parentheses, braces] = [0, 0];
  for (let token = next; token < end; token++) {
    if (sources.inDirective(token)) token = directiveEnd(sources, token + 1) - 1;
    else {
      const word = sources.text(token);
      const goesOn = isNest && [token + 1, token + 2].some((at) => sources.text(at) === 'for');
      found.push(word);
      parentheses += Number(word === '(') - Number(word === ')');
      braces += Number(word === '{') - Number(word === '}');
      if (parentheses > 0 || goesOn) continue;
      if (words.includes('atomic') ? braces <= 0 && /^[;}]$/.test(word) : /^[;{]$/.test(word)) break;
      if (word === ')' && found.includes('for')) break;
    }
  }
  return found;
}

/** The words, and those of the macros among them. */
function withMacros(words: readonly string[], sources: Sources): Set<string> {
  const all = new Set(words);
  for (const word of all) {
    for (const { bodyStart, bodyEnd, parameters, file } of sources.definitionsOf(word))
      for (let token = bodyStart; file.owned && token < bodyEnd; token++)
        if (!parameters?.includes(sources.text(token))) all.add(sources.text(token));
  }
  return all;
}

const rangeOf = ({ excerpt, first, last }: Site): [SourceToken, SourceToken] => [
  visibleToken(excerpt, first),
  visibleToken(excerpt, last),
];

/** The sites that one of these pragmas lies in, or precedes in its file with no end between them. */
function sitesUnder(switches: readonly Pragma[], isEnd: (pragma: Pragma) => boolean, survey: Survey): Site[] {
  return (switches.length > 0 ? survey.sites : []).filter((site) => {
    const [first, last] = rangeOf(site);
    const { first: top } = survey.sources.tokensOf(survey.sources.file(first));
    const own = switches.filter(({ at }) => top <= at && at <= last);
    const latest = own.findLast(({ at }) => at < first);
    return own.some((pragma) => (pragma.at >= first || pragma === latest) && !isEnd(pragma));
  });
}

export function callFreeByPragma(pragmas: readonly Pragma[], survey: Survey): Site[] {
  const isEnd = starting('GCC (pop|reset)_options, clang attribute pop');
  return sitesUnder(
    pragmas.filter((pragma) => governsOperations(pragma) || isEnd(pragma)),
    isEnd,
    survey,
  );
}

const isStorageOrder = starting('scalar_storage_order');
const isDefaultOrder = starting('scalar_storage_order default');

function restrictNamed(site: Site, words: ReadonlySet<string>, demote: (type: CType) => void): void {
  const restrict = (type: CType): void => demote(elementOf(pointeeOf(type) ?? type));
  for (const item of site.items) {
    for (const { name, type, typedef } of item.kind === 'declaration' ? item.declarators : []) {
      if (typedef || !words.has(name!)) continue;
      if (type.kind === 'function') demoteParts(type, ifFresh(demote));
      else ifFresh(demote)(elementOf(type));
    }
  }
  forEachExpression(site, (node) => {
    const member = node.kind === 'access' && typeof node.member === 'object' ? node.member.name : undefined;
    if (words.has((node.kind === 'name' ? node.name : member)!)) restrict(node.type);
  });
}

export function restrictByPragmas(pragmas: readonly Pragma[], survey: Survey, demoteFor: (site: Site) => Demote): void {
  const { sites, sources, linked } = survey;
  // Only the scalars of a struct are stored in its byte order.
  for (const site of sitesUnder(pragmas.filter(isStorageOrder), isDefaultOrder, survey)) {
    for (const item of site.items)
      for (const { type } of item.kind === 'declaration' && item.context === 'member' ? item.declarators : [])
        demoteFor(site)(elementOf(type), 'pragma');
  }
  const doubtful = pragmas.filter((pragma) => !suitsStruct(pragma));
  for (const site of doubtful.length > 0 ? sites : []) {
    const [first, last] = rangeOf(site);
    const demote = (type: CType): void => demoteFor(site)(type, 'pragma');
    for (const pragma of doubtful.filter(({ at, next }) => next >= first && at <= last)) {
      const governs = governsStatement(pragma);
      const words = withMacros([...pragma.words, ...(governs ? governedBy(pragma, sources) : [])], sources);
      restrictNamed(site, words, governs ? demote : ifFresh(demote));
      // It may be the only use of a variable in this function.
      const named = withMacros(pragma.words.slice(2), sources);
      for (const { name, type } of linked) if (named.has(name)) ifFresh(demote)(elementOf(type));
    }
  }
}
