/**
 * The attributes in the project's text, whether or not any pass has parsed them. Another compiler takes another arm:
 *
 *     #if __has_attribute(counted_by)
 *     #define COUNTED_BY(member) __attribute__((counted_by(member)))
 *     #endif
 *
 * These only add to what the parser has found, and only make declarations keep their base. So a mistake about where one
 * belongs is on the safe side.
 */
import { countUpTo } from '../../c/lex/growth.js';
import { type Sources, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { argumentsAt, splitAtCommas } from '../../c/outline/calls.js';
import { textsOf } from '../../c/outline/tree.js';
import { plainName } from '../../c/parse/attributes.js';
import type { Declarator, Site } from '../../c/syntax/syntax.js';
import type { Attribute, Structure } from '../../c/types/types.js';
import { declarationsOf } from './restrictions.js';
import { type Annotation, throughMacros } from './through-macros.js';

export interface WrittenAttribute extends Attribute {
  /** In file text: the attribute or its macro, the token after that, and the next `;`, `{` or `}`. */
  readonly at: SourceToken;
  readonly next: SourceToken;
  readonly end: SourceToken;
  /** Whether that is a `{` which ends an arm, so that the arms share a body. `end` is then the token after `#endif`. */
  readonly sharesBody: boolean;
}

type Owner = Declarator | Structure;

/** What a written attribute may stand on. That is nothing if it was parsed, or stands on something without the type. */
export interface Attached {
  readonly attribute: WrittenAttribute;
  readonly owners: ReadonlySet<Owner>;
}

/** The headers of Linux and of Apple's systems define `__counted_by(n)` and its kin, often as nothing. */
const COUNTER = /^__(counted|sized|ended)_by/;

/** An annotation for each attribute of a list, such as the `a, gnu::b(1)` that starts at `first`. */
function listed(at: SourceToken, next: SourceToken, first: SourceToken, last: SourceToken, sources: Sources) {
  return splitAtCommas(first, last, sources).map((piece): Annotation => {
    const words = textsOf(sources, piece.first, piece.last + 1);
    const start = words.findIndex((word, i) => word[0] !== ':' && words[i + 1]?.[0] !== ':');
    return { at, next, words: words.slice(start), rest: [] };
  });
}

function annotationsIn(sources: Sources): Annotation[] {
  const called = (names: readonly string[], depth: number): Annotation[] =>
    names
      .flatMap((name) => sources.occurrencesOf(name))
      .filter((at) => sources.text(at + 1) === '(')
      .flatMap((at) => {
        const { next } = argumentsAt(at + 1, sources);
        return listed(at, next, depth === 0 ? at : at + 1 + depth, next - 1 - depth, sources);
      });
  const bracketed = (at: SourceToken): Annotation[] => {
    const { end } = sources.lexedAt(at);
    let close = at + 2;
    while (close < end && sources.text(close) !== ']') close++;
    return listed(at, close + 2, at + 2, close - 1, sources);
  };
  const opensTwo = (at: SourceToken): boolean => sources.sym(at + 1) === sources.sym(at);
  const counters = sources.symbols.spellings.filter((name) => COUNTER.test(name));
  const isUsed = ({ at }: Annotation): boolean => at >= (sources.macroAt(at)?.bodyStart ?? 0);
  return [
    ...called(['__attribute__', '__attribute'], 2),
    ...called(['__declspec'], 1),
    ...called(counters, 0),
    ...sources.occurrencesOf('[').filter(opensTwo).flatMap(bracketed),
  ].filter(isUsed);
}

/** Those whose names pass the test, in order. */
export function writtenAttributes(sources: Sources, matters: (name: string) => boolean): WrittenAttribute[] {
  const isWanted = ({ words: [name = ''] }: Annotation): boolean => /^\w/.test(name) && matters(plainName(name));
  /** `__attribute__((PACKED))` is whatever a definition of `PACKED` says. */
  const spellings = (words: readonly string[]): (readonly string[])[] => {
    const macros = sources.definitionsOf(words[0]!).filter(() => !COUNTER.test(words[0]!));
    const bodies = macros.map(({ bodyStart, bodyEnd }) => [...textsOf(sources, bodyStart, bodyEnd), ...words.slice(1)]);
    return macros.length > 0 ? bodies : [words];
  };
  let [stop, end] = [0, 0];
  return throughMacros(annotationsIn(sources), sources, isWanted).flatMap((annotation) => {
    const { at, next } = annotation;
    if (sources.inDirective(at)) return [];
    const limit = sources.lexedAt(at).end - 1;
    // The annotations are in order, so both of these only move on.
    stop = Math.max(stop, Math.min(next, limit));
    while (stop < limit && (sources.inDirective(stop) || !/^[;{}]$/.test(sources.text(stop)))) stop++;
    let closer = sources.armAt(stop)?.next;
    const sharesBody = sources.text(stop) === '{' && closer?.hash === stop + 1;
    while (sharesBody && closer!.next) closer = closer!.next;
    end = Math.max(end, sharesBody ? closer!.end : stop);
    return spellings(annotation.words)
      .filter((words) => isWanted({ ...annotation, words }))
      .map(([name, ...operands]) => ({
        name: plainName(name!),
        operands: operands.slice(1, -1),
        at,
        next,
        end,
        sharesBody,
      }));
  });
}

/** `position` is that of the first output token that comes from the attribute's place, or from after it. */
function ownersOf(attribute: WrittenAttribute, position: number, site: Site, sources: Sources): Owner[] {
  const { excerpt } = site;
  const textAt = (at: number): string => sources.spelling(excerpt.syms[at - excerpt.offset] ?? 0);
  let after = position;
  for (; after <= site.last && visibleToken(excerpt, after) < attribute.next; after++)
    if (plainName(textAt(after)) === attribute.name) return [];
  const declarations = declarationsOf(site);
  // A macro that gives whole declarations may put the attribute on any of them, or on a struct that it defines.
  const made = declarations.filter(({ first, last }) => position <= first && last < after);
  const members = declarations.filter(({ structure }) => structure);
  const isAfterBody = [position - 1, position - 2].some((at) => textAt(at) === '}');
  const marked = [
    ...made.filter(({ first }) => position < first),
    members.find(({ structure, last }) =>
      attribute.sharesBody ? last > position : structure!.brace === attribute.end,
    ),
    // As in `struct s { T a; } ATTRIBUTE;` and `typedef struct { T a; } s ATTRIBUTE;`.
    isAfterBody ? members.findLast(({ last }) => last < position) : undefined,
  ];
  // Items are in the order in which they end, so the first is the innermost. A parameter ends before its `,`.
  const around = declarations.find(
    ({ first, last, context }) => first <= position && position <= last + Number(context === 'parameter'),
  );
  return [
    ...marked.flatMap((declaration) => declaration?.structure ?? []),
    ...[...made, around].flatMap((declaration) => declaration?.declarators ?? []),
  ];
}

/** Those of `written` that stand in a site, or just before it. */
export function attachedIn(site: Site, written: readonly WrittenAttribute[], sources: Sources): Attached[] {
  const visible = (position: number): SourceToken => visibleToken(site.excerpt, position);
  const found: Attached[] = [];
  let position = site.first;
  for (let i = countUpTo(written.length, (each) => written[each]!.end, visible(site.first) - 1); ; i++) {
    const attribute = written[i];
    if (!attribute || attribute.at > visible(site.last)) return found;
    while (visible(position) < attribute.at) position++;
    // Otherwise a whole declaration lies between them, in an arm that this reading has left out.
    if (visible(position) <= attribute.end)
      found.push({ attribute, owners: new Set(ownersOf(attribute, position, site, sources)) });
  }
}
