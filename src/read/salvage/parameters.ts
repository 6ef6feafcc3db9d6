/**
 * What the parameters of a macro are, when nothing expands it.
 *
 *     #define SEND(q, ticks) send(q, ticks, BACK)       `ticks` is a `T`, as it is for `send`
 *     #define TABLE(n) struct table t = { n }           `n` is plain, since it must be constant
 *     #define IS_LATE(j, n) ((j)->due > (n))            `n` may be either, so the macro is left
 */
import { involves, trackedTypedef, unqualified } from '../../c/types/derive.js';
import type { Expression } from '../../c/syntax/syntax.js';
import type { CType } from '../../c/types/types.js';
import { childrenOf, forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import { diagnostic } from '../../base/diagnostics/index.js';
import { type Sources, visibleToken } from '../../c/lex/provenance.js';
import type { Fault, ParsedUnit } from '../sites/model.js';

const PREFIX = 'strongify__';
/** These operators say nothing of a parameter's type: their right operand is a plain number, or is only tested. */
const UNRELATED = new Set(['*', '/', '%', '<<', '>>', '&&', '||', ',']);

export const placeholderFor = (parameter: string): string => `${PREFIX}${parameter}`;

/** The parameter that an expression is, if its type is still unknown. */
function parameterIn(node: Expression): string | undefined {
  const inner = withoutGroups(node);
  return inner.kind === 'name' && inner.refers === 'undeclared' && inner.name.startsWith(PREFIX)
    ? inner.name
    : undefined;
}

export function inferParameters({ sites }: ParsedUnit): Map<string, CType> {
  const types = new Map<string, CType>();
  const meet = (node: Expression, type: CType | undefined): void => {
    const name = parameterIn(node);
    if (name && type && involves(type) && !types.has(name)) types.set(name, unqualified(type));
  };
  for (const site of sites) {
    forEachExpression(site, (node) => {
      if (node.kind === 'call') node.arguments.forEach((value, i) => meet(value, node.signature?.parameters[i]));
      if (node.kind === 'assignment' && node.operator === undefined) {
        meet(node.right, node.left.type);
        meet(node.left, node.right.type);
      }
    });
    for (const item of site.items)
      for (const { initialiser } of item.kind === 'declaration' && !item.constant ? item.declarators : [])
        if (initialiser?.kind === 'value') meet(initialiser.expression, initialiser.target);
  }
  return types;
}

/** Drops all the sites if any part of the body is not understood: a macro is rewritten whole or not at all. */
export function withoutGuesses(parsed: ParsedUnit, sources: Sources): ParsedUnit {
  const faults: Fault[] = [...parsed.faults];
  for (const site of parsed.sites) {
    forEachExpression(site, (node) => {
      const related = (node.kind === 'binary' || node.kind === 'assignment') && !UNRELATED.has(node.operator ?? '');
      const operands = related ? childrenOf(node) : node.kind === 'conditional' ? childrenOf(node).slice(1) : [];
      const name = operands.map(parameterIn).find(Boolean);
      if (!name || !operands.some(({ type }) => trackedTypedef(type))) return;
      const message = `its parameter '${name.slice(PREFIX.length)}' may or may not have the type`;
      const place = sources.place(visibleToken(site.excerpt, node.first));
      const { first, last } = node;
      faults.push({ first, last, reading: site.reading, diagnostic: diagnostic('unknown-member', message, place) });
    });
  }
  const matter = faults.filter((fault) => fault.diagnostic.severity === 'error' || parsed.sites.length > 0);
  return matter.length > 0 ? { ...parsed, sites: [], plain: [], faults: matter } : { ...parsed, plain: [], faults: [] };
}

export const withoutPlaceholders = (message: string): string => message.replaceAll(PREFIX, '');
