/**
 * C leaves the order of operands and of arguments open, and compilers choose differently for the two.
 * So an operator becomes a call only where the order cannot matter.
 */
import type { Expression, Site } from '../../src/check/syntax.js';
import { ATOMIC, qualifiersOf, VOLATILE } from '../../src/check/types.js';
import { forEachExpression, operandsOf, withoutGroups } from '../../src/check/walk.js';
import { strongOf } from '../../src/decide/strong.js';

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
