/**
 * C leaves the order of operands and of arguments open, and compilers choose differently for the two.
 * So an operator becomes a call only where the order cannot matter.
 */
import type { Expression, Initialiser, Site } from '../../src/check/syntax.js';
import { ATOMIC, qualifiersOf, VOLATILE } from '../../src/check/types.js';
import { withoutGroups } from './exactness.js';
import { strongOf } from './strong.js';

export function valuesOf(initialiser: Initialiser, found: Expression[] = []): Expression[] {
  if (initialiser.kind === 'value') found.push(initialiser.expression);
  else for (const element of initialiser.elements) valuesOf(element, found);
  return found;
}

/** The operands that are evaluated. */
export function operandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'name':
    case 'literal':
    case 'query':
      return [];
    case 'group':
    case 'unary':
    case 'increment':
    case 'cast':
    case 'access':
      return [node.operand];
    case 'binary':
    case 'assignment':
    case 'subscript':
      return [node.left, node.right];
    case 'conditional':
      return node.then ? [node.condition, node.then, node.otherwise] : [node.condition, node.otherwise];
    case 'call':
      return [node.callee, ...node.arguments];
    case 'va-arg':
      return [node.list];
    case 'compound-literal':
      return valuesOf(node.initialiser);
    case 'statements':
      return node.result ? [node.result] : [];
    case 'selection':
      return node.arms.map((arm) => arm.value);
  }
}

export function forEachExpression(site: Site, visit: (node: Expression) => void): void {
  const pending: Expression[] = [];
  for (const item of site.items) {
    if (item.kind === 'expression') pending.push(item.expression);
    else for (const { initialiser } of item.declarators) if (initialiser) valuesOf(initialiser, pending);
  }
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit(node);
    for (const operand of operandsOf(node)) pending.push(operand);
  }
}

const READS = 1;
const WRITES = 2;

export class Effects {
  private readonly known = new Map<Expression, number>();
  private addressed: Set<string> | undefined;

  constructor(
    private readonly site: Site,
    private readonly isPureFunction: (name: string) => boolean,
  ) {}

  interfere(a: Expression, b: Expression): boolean {
    const [left, right] = [this.of(a), this.of(b)];
    return left !== 0 && right !== 0 && ((left | right) & WRITES) !== 0;
  }

  private of(node: Expression): number {
    let effects = this.known.get(node);
    if (effects === undefined) {
      effects = this.own(node);
      const isAddressOfName =
        node.kind === 'unary' && node.operator === '&' && withoutGroups(node.operand).kind === 'name';
      if (!isAddressOfName) for (const operand of operandsOf(node)) effects |= this.of(operand);
      this.known.set(node, effects);
    }
    return effects;
  }

  private own(node: Expression): number {
    if (qualifiersOf(node.type) & (VOLATILE | ATOMIC)) return WRITES;
    switch (node.kind) {
      case 'name':
        // Only for a strong variable is every `&` on it sure to be among the site's items.
        if (node.refers === 'automatic') return strongOf(node.type) && !this.isAddressed(node.name) ? 0 : READS;
        return node.refers === 'function' || node.refers === 'enumerator' ? 0 : READS;
      case 'call':
        return node.callee.kind === 'name' && this.isPureFunction(node.callee.name) ? 0 : WRITES;
      case 'assignment':
      case 'increment':
      case 'va-arg':
      case 'statements':
        return WRITES;
      case 'subscript':
      case 'access':
        return READS;
      case 'unary':
        return node.operator === '*' ? READS : 0;
      default:
        return 0;
    }
  }

  private isAddressed(name: string): boolean {
    if (!this.addressed) {
      const addressed = (this.addressed = new Set());
      forEachExpression(this.site, (node) => {
        if (node.kind !== 'unary' || node.operator !== '&') return;
        let operand = withoutGroups(node.operand);
        while (operand.kind === 'access' && !operand.arrow) operand = withoutGroups(operand.operand);
        if (operand.kind === 'name') addressed.add(operand.name);
      });
    }
    return this.addressed.has(name);
  }
}
