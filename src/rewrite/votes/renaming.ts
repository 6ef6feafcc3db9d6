/** Where the name of a macro or function may give way to another, as in `MIN(a, b)` to `min_T(a, b)`. */
import { cached } from '../../base/collections.js';
import { type BodyFrame, type Excerpt, type Frame, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { inMacrosNamed, splitAtCommas } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { Call } from '../../c/syntax/syntax.js';
import { forEachExpression } from '../../c/syntax/walk.js';
import { trackedTypedef } from '../../c/types/derive.js';
import { isSource } from '../../project/files/languages.js';
import type { SourceFile } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import type { Decisions } from '../decisions.js';

const typedTokens = new WeakMap<Survey, ReadonlySet<SourceToken>>();
const strict = new WeakMap<Survey, boolean>();
const staysInUse = new WeakMap<Survey, Map<SourceToken, boolean>>();

/** The tokens at which a value of a tracked type starts. */
function findTypedTokens({ sites }: Survey): Set<SourceToken> {
  const tokens = new Set<SourceToken>();
  for (const site of sites)
    forEachExpression(site, ({ type, first }) => trackedTypedef(type) && tokens.add(visibleToken(site.excerpt, first)));
  return tokens;
}

/** Whether its file also invokes it on plain values, in every build that has the definition. */
function hasPlainUse(definition: SourceToken, survey: Survey): boolean {
  const { sources } = survey;
  const lexed = sources.lexedAt(definition);
  const typed = cached(typedTokens, survey, () => findTypedTokens(survey));
  const isPlainUse = (token: SourceToken): boolean => {
    if (token <= definition || token >= lexed.end || sources.inDirective(token)) return false;
    const [arm, body] = [sources.armAt(token), Outline.of(sources).pieceAt(token)?.body];
    if ((arm && arm !== sources.armAt(definition)) || !body || token < body || sources.text(token + 1) !== '(')
      return false;
    const end = splitAtCommas(token + 2, lexed.end - 1, sources).at(-1)!.last + 1;
    return !tokensFrom(token + 2, end).some((argument) => typed.has(argument));
  };
  const known = cached(staysInUse, survey, () => new Map<SourceToken, boolean>());
  return cached(known, definition, () => sources.occurrencesOf(sources.text(definition)).some(isPlainUse));
}

const warnsOfUnusedMacros = (survey: Survey): boolean =>
  cached(strict, survey, () =>
    [...new Set(survey.sites.map(({ options }) => options))].some(({ flags }) =>
      flags.some((flag) => /^-W((error=)?unused-macros|everything)$/.test(flag)),
    ),
  );

/** Compilers warn of an unused macro or function, unless it is a macro or an inline function in a header. */
function mayLoseUses(name: string, use: SourceToken, survey: Survey): boolean {
  const { sources } = survey;
  const [macros, functions] = [sources.definitionsOf(name), Outline.of(sources).functionsNamed(sources.intern(name))];
  const using = sources.file(use);
  // Otherwise one source includes another.
  const isDefinedFor = (source: SourceFile): boolean =>
    [...macros.map(({ file }) => file), ...functions.map(({ last }) => sources.file(last))].some(
      (file) => file === source || !isSource(file.path),
    );
  const isSpared = (definition: SourceToken, isInline: boolean): boolean => {
    const file = sources.file(definition);
    const isOfOtherUnit = isSource(file.path) && file !== using && isSource(using.path) && isDefinedFor(using);
    return !file.owned || isOfOtherUnit || (isInline && !isSource(file.path)) || hasPlainUse(definition, survey);
  };
  return (
    (!warnsOfUnusedMacros(survey) || macros.every(({ nameToken }) => isSpared(nameToken, true))) &&
    functions.every(({ head }) => {
      const words = head.map((token) => sources.text(token));
      const all = [...words, ...inMacrosNamed(words, sources).map((token) => sources.text(token))];
      return isSpared(
        head[words.indexOf(name)]!,
        all.some((word) => /^_*inline_*$/.test(word)),
      );
    })
  );
}

/** The token that names what is invoked, and the text that it stands in. Undefined if it must stay. */
export function replaceableName(invoked: BodyFrame | Call, excerpt: Excerpt, decisions: Decisions) {
  const { survey } = decisions;
  const { sources } = survey;
  const frameAt = (at: number): Frame => excerpt.frames[at - excerpt.offset]!;
  const tokenAt = (at: number): SourceToken => excerpt.sources[at - excerpt.offset]!;
  const [frame, token, last, name] =
    invoked.kind === 'body'
      ? [invoked.parent, invoked.siteFirst, invoked.siteLast, invoked.macro.name]
      : [frameAt(invoked.first), tokenAt(invoked.first), tokenAt(invoked.last), sources.text(tokenAt(invoked.first))];
  if (invoked.kind === 'call' && frameAt(invoked.last) !== frame) return undefined;
  if (!decisions.isEditable(frame) || decisions.keptOperators.has(token)) return undefined;
  if (sources.text(token) !== name || sources.text(token + 1) !== '(' || sources.text(last) !== ')') return undefined;
  const isCut = !sources.inDirective(token) && tokensFrom(token, last).some((at) => sources.inDirective(at));
  return !isCut && mayLoseUses(name, token, survey) ? { frame, token } : undefined;
}
