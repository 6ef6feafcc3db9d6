/**
 * Finds the mixes that lie in a macro. Each is reported and marked once, there, and not at every expansion:
 *
 *     #define NOTE(fault) show_text(fault)               the mix is here
 *     #define TRY(call) if ((result = call)) NOTE(result)
 *
 * In `#define SET(x) celsius = x` it is the invocation that is wrong, if others pass the right type.
 */
import { cached, groupBy } from '../../base/collections.js';
import { type ArgumentFrame, type BodyFrame, type Frame, hostOf } from '../../c/lex/provenance.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { Expression, Site, Span } from '../../c/syntax/syntax.js';
import { childrenOf, forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import type { Survey } from '../../read/model.js';
import type { Mix } from './model.js';

/** So many invocations that all bring the same mix are the macro's purpose, and not as many mistakes. */
const SEVERAL = 3;

/** The text that stands for a mixed value, in the body of `host`. */
interface Text extends Span {
  readonly host: BodyFrame;
}

/** The `t` of `(f(), t)`, where a mix of that value is shown, whether or not another configuration has the `f()`. */
export function shownOf(node: Expression): Expression {
  const inner = withoutGroups(node);
  return inner.kind === 'binary' && inner.operator === ',' ? shownOf(inner.right) : node;
}

/** Innermost first: where the value is spelled, and then each parameter through which it is passed on. */
function textsOf({ site: { excerpt }, node: whole }: Mix): Text[] {
  const node = shownOf(whole);
  const { frames, sources, offset } = excerpt;
  const edge = (at: number, within: Frame, side: 'siteFirst' | 'siteLast'): SourceToken | undefined => {
    let [token, frame] = [sources[at - offset]!, frames[at - offset]!];
    for (; frame !== within; frame = frame.parent) {
      if (frame.kind === 'file' || frame.first < node.first || frame.last > node.last) return undefined;
      token = frame[side];
    }
    return token;
  };
  let texts: Text[] = [];
  for (let frame = frames[node.first - offset]!; frame.kind !== 'file'; frame = frame.parent) {
    const [host, isWhole] = [hostOf(frame), frame.first === node.first && frame.last === node.last];
    const [first, last] = [edge(node.first, frame, 'siteFirst'), edge(node.last, frame, 'siteLast')];
    // A macro that only gives the value has no part in what is done with it.
    if (isWhole && frame.kind === 'body') texts = [];
    else if (host.kind === 'body' && first !== undefined && last !== undefined) texts.push({ host, first, last });
    if (!isWhole && frame.first <= node.first && node.last <= frame.last) break;
  }
  return texts;
}

const keyOf = ({ from, to }: Mix, { first, last }: Text): string => `${first} ${last} ${from} ${to}`;

/** Tells one expansion from another, alike in every configuration. */
function invocationOf(frame: BodyFrame | ArgumentFrame): string {
  const { parent, siteFirst } = frame;
  return parent.kind === 'file' ? `${siteFirst}` : `${siteFirst} ${invocationOf(parent)}`;
}

class Expansions {
  private readonly parents = new Map<Site, Map<Expression, Expression>>();
  private readonly byMacro = new Map<SourceToken, Set<string>>();

  constructor(sites: readonly Site[], hosts: readonly BodyFrame[]) {
    for (const { macro } of hosts) this.byMacro.set(macro.nameToken, new Set());
    for (const { excerpt, first, last } of hosts.length > 0 ? sites : []) {
      for (let at = first; at <= last; at++) {
        let frame = excerpt.frames[at - excerpt.offset]!;
        for (; frame.kind !== 'file' && frame.first === at; frame = frame.parent)
          if (frame.kind === 'body') this.byMacro.get(frame.macro.nameToken)?.add(invocationOf(frame));
      }
    }
  }

  count({ macro }: BodyFrame): number {
    return this.byMacro.get(macro.nameToken)!.size;
  }

  /** How many sides of the mix come from a file's text, through a macro's arguments: none, one or both. */
  sidesPassedIn({ site, node }: Mix): number {
    const { frames, offset } = site.excerpt;
    const isPassed = ({ first, last }: Span): boolean =>
      tokensFrom(first, last + 1).some((at) => hostOf(frames[at - offset]!).kind === 'file');
    const parent = cached(this.parents, site, () => parentsIn(site)).get(node);
    const others = parent?.kind === 'call' ? [parent.callee] : parent ? childrenOf(parent) : [];
    return Number(isPassed(node)) + Number(others.some((other) => other !== node && isPassed(other)));
  }
}

function parentsIn(site: Site): Map<Expression, Expression> {
  const parents = new Map<Expression, Expression>();
  forEachExpression(site, (node) => childrenOf(node).forEach((child) => parents.set(child, node)));
  return parents;
}

/** For each of `mixes` that lies in a macro, the source tokens there. */
export function mixesInMacros(mixes: readonly Mix[], sites: readonly Site[], survey: Survey): Map<Mix, Span> {
  const { sources } = survey;
  const isOurs = ({ host: { macro } }: Text): boolean => macro.file.owned && !survey.isGenerated(macro.nameToken);
  const all = mixes.flatMap((mix) =>
    textsOf(mix)
      .filter(isOurs)
      .map((text) => ({ mix, text })),
  );
  const expansions = new Expansions(
    sites,
    all.map(({ text }) => text.host),
  );
  const mixing = new Map<string, { expansions: number; lines: number }>();
  for (const [key, group] of groupBy(all, ({ mix, text }) => keyOf(mix, text)))
    mixing.set(key, {
      expansions: new Set(group.map(({ text }) => invocationOf(text.host))).size,
      lines: new Set(group.map(({ mix }) => visibleToken(mix.site.excerpt, mix.node.first))).size,
    });

  const found = new Map<Mix, Span>();
  for (const [mix, group] of groupBy(all, (each) => each.mix)) {
    const texts = group.map(({ text }) => text).filter(({ last }) => sources.text(last) !== '##');
    const mixed = (text: Text) => mixing.get(keyOf(mix, text))!;
    const always = texts.findLast((text) => mixed(text).expansions >= expansions.count(text.host));
    const passed = expansions.sidesPassedIn(mix);
    const isPurpose = (text: Text): boolean =>
      mixed(text).lines >= SEVERAL && survey.plainRank(text.first) === 0 && !survey.hasUnseenUse(text.host.macro.name);
    if (passed === 0) {
      const text = always ?? texts.find((each) => mixed(each).expansions > 1);
      if (text) found.set(mix, text);
    } else if (passed === 1 && always && isPurpose(always)) found.set(mix, always);
  }
  return found;
}
