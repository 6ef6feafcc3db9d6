/**
 * Finds the enumerators that meet a declaration which keeps the base of their type. There one is unwrapped as any other
 * value of the type is, so that its enum needs no twin:
 *
 *     T_raw hook(void) { return value_T(OK); }
 */
import { joinsComparison } from '../../../codemods/support/exactness.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Expression, Item, Site } from '../../c/syntax/syntax.js';
import { forEachIn, operandsOf, withoutGroups } from '../../c/syntax/walk.js';
import { trackedTypedef } from '../../c/types/derive.js';
import { bare, type CType } from '../../c/types/types.js';
import { isBuiltin } from '../../c/typing/calls.js';
import { argumentsGiving } from '../../decide/frames.js';
import type { Decisions } from '../decisions.js';

/** What each operand is converted to, or is compared with. */
function meetingsIn(node: Expression): [Expression, CType | undefined][] {
  if (node.kind === 'assignment' && !node.operator) return [[node.right, node.left.type]];
  if (node.kind === 'call' && node.signature?.prototype)
    return node.arguments.map((argument, i) => [argument, node.signature!.parameters[i]]);
  if (node.kind !== 'binary' || !/^[=!]=$/.test(node.operator) || node.value !== undefined) return [];
  return [
    [node.left, node.right.type],
    [node.right, node.left.type],
  ];
}

/** The same for a whole statement, without the parts in which a call may not stand. */
function meetingsOf(item: Item): Map<Expression, CType | undefined> {
  const found = new Map<Expression, CType | undefined>();
  if (item.kind !== 'expression' || !/^(return|discarded|condition)$/.test(item.role)) return found;
  if (item.role === 'return') found.set(withoutGroups(item.expression), item.returns);
  for (let pending = [item.expression], node; (node = pending.pop());) {
    const isBuiltIn = node.kind === 'call' && node.callee.kind === 'name' && isBuiltin(node.callee.name);
    if (isBuiltIn || node.kind === 'compound-literal') continue;
    for (const [operand, type] of meetingsIn(node)) found.set(withoutGroups(operand), type);
    for (const operand of operandsOf(node)) pending.push(operand);
  }
  return found;
}

/** Those of the tokens, each given with its type, that meet a kept base in every reading. */
export function meetingKeptBases(tokens: ReadonlyMap<SourceToken, string>, decisions: Decisions): Set<SourceToken> {
  const { survey, declarations } = decisions;
  const verdicts = new Map<SourceToken, boolean>();
  const suits = (node: Expression, met: CType | undefined, type: string, site: Site): boolean => {
    // A generic macro takes the base too, though its body may go on to wrap it.
    const isPassed = argumentsGiving(node, site).length > 0;
    const typedef = met && (isPassed || !declarations.strongOf(met)) ? trackedTypedef(met) : undefined;
    if (typedef?.name !== type || declarations.callFree.has(site)) return false;
    return joinsComparison(node, bare(typedef.type), site.arithmetic);
  };
  for (const site of tokens.size > 0 ? survey.sites : []) {
    const { sources, offset } = site.excerpt;
    for (const item of site.items) {
      let meetings: Map<Expression, CType | undefined> | undefined;
      forEachIn(item, (node) => {
        const token = sources[node.first - offset]!;
        if (node.kind !== 'name' || !tokens.has(token) || verdicts.get(token) === false) return;
        verdicts.set(token, suits(node, (meetings ??= meetingsOf(item)).get(node), tokens.get(token)!, site));
      });
    }
  }
  // A macro's body may have uses that no pass has read, and any text may be plain in another reading.
  const isOnlyThere = (token: SourceToken): boolean =>
    !survey.sources.inDirective(token) && survey.plainRank(token) === 0;
  return new Set([...verdicts].flatMap(([token, verdict]) => (verdict && isOnlyThere(token) ? token : [])));
}
