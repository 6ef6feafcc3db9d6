/**
 * In `total + next()` and `f(next(), total)`, GCC reads a scalar at another moment than a struct or its
 * member. No spelling keeps both its order and Clang's, so a variable that the call changes keeps its base.
 */
import { forEachExpression, operandsOf } from '../../codemods/support/effects.js';
import { withoutGroups } from '../../codemods/support/exactness.js';
import { isMigrated, strongOf } from '../../codemods/support/strong.js';
import type { Expression, Name, Site } from '../check/syntax.js';
import type { Sources } from '../preprocess/provenance.js';
import type { Demote } from './restrictions.js';

const SWAPPED = new Set(['+', '*', '&', '|', '^', '<', '<=', '>', '>=', '==', '!=']);

function strongVariable(node: Expression): Name | undefined {
  const inner = withoutGroups(node);
  return inner.kind === 'name' && strongOf(inner.type) ? inner : undefined;
}

/** The function that a site defines, and those that it calls. */
function functionsNamedIn({ excerpt: { syms, offset }, first, last }: Site, sources: Sources): { own: string[]; called: string[] } {
  const [brace, parenthesis] = [sources.intern('{'), sources.intern('(')];
  const names = { own: [] as string[], called: [] as string[] };
  let inBody = false;
  for (let i = first - offset; i < last - offset; i++) {
    inBody ||= syms[i] === brace;
    if (syms[i + 1] === parenthesis) (inBody ? names.called : names.own).push(sources.spelling(syms[i]!));
  }
  names.own = names.own.filter((name) => /^[a-z]\w*$/i.test(name) && !/^(no)?inline$/.test(name));
  return names;
}

interface Hazard {
  readonly variable: Name;
  readonly others: readonly Expression[];
}

function hazardsOf(node: Expression): Hazard[] {
  if (node.kind === 'binary' && SWAPPED.has(node.operator)) {
    const variable = strongVariable(node.left);
    return variable && operandsOf(node.right).length ? [{ variable, others: [node.right] }] : [];
  }
  if (node.kind !== 'call') return [];
  return node.arguments.flatMap((argument, i) => {
    const variable = i > 0 && strongVariable(argument);
    const parameter = node.signature?.parameters[i];
    return variable && parameter && strongOf(parameter) && !isMigrated(strongOf(parameter)!) ? [{ variable, others: node.arguments.slice(0, i) }] : [];
  });
}

export function restrictOrder(sites: readonly Site[], sources: Sources, demote: Demote): void {
  const hazards: Hazard[] = [];
  const writingSites = new Map<string, Set<Site>>();
  for (const site of sites) {
    forEachExpression(site, (node) => {
      hazards.push(...hazardsOf(node));
      const written = node.kind === 'assignment' ? strongVariable(node.left) : node.kind === 'increment' ? strongVariable(node.operand) : undefined;
      if (written?.refers === 'static') writingSites.set(written.name, (writingSites.get(written.name) ?? new Set()).add(site));
    });
  }

  let graph: Map<Site, ReturnType<typeof functionsNamedIn>> | undefined;
  const writers = new Map<string, Set<string>>();
  const writersOf = (variable: string): Set<string> => {
    let found = writers.get(variable);
    if (found) return found;
    graph ??= new Map(sites.map((site) => [site, functionsNamedIn(site, sources)]));
    const direct = new Set([...(writingSites.get(variable) ?? [])].flatMap((site) => graph!.get(site)!.own));
    const callers = [...graph.values()].filter(({ called }) => called.some((name) => direct.has(name)));
    writers.set(variable, (found = new Set([...direct, ...callers.flatMap(({ own }) => own)])));
    return found;
  };
  const changes = (node: Expression, variable: Name, inCall: boolean): boolean => {
    if (inCall && node.kind === 'unary' && node.operator === '&') return strongVariable(node.operand)?.name === variable.name;
    const isCall = node.kind === 'call';
    if (isCall && node.callee.kind === 'name' && writingSites.has(variable.name) && writersOf(variable.name).has(node.callee.name)) return true;
    return operandsOf(node).some((operand) => changes(operand, variable, inCall || isCall));
  };
  for (const { variable, others } of hazards) if (others.some((other) => changes(other, variable, false))) demote(variable.type, 'order');
}
