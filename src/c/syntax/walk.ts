/** Visits typed syntax. */
import type { Expression, Initialiser, Item, Site } from './syntax.js';
import { CONST, qualifiersOf } from '../types/types.js';

/** Adds the expressions in an initialiser to `values`. */
function valuesOf(initialiser: Initialiser | undefined, values: Expression[] = []): Expression[] {
  if (initialiser?.kind === 'value') values.push(initialiser.expression);
  else if (initialiser) for (const element of initialiser.elements) valuesOf(element, values);
  return values;
}

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'name':
    case 'literal':
      return [];
    case 'group':
    case 'unary':
    case 'increment':
    case 'cast':
    case 'access':
      return [expression.operand];
    case 'binary':
    case 'assignment':
    case 'subscript':
      return [expression.left, expression.right];
    case 'conditional':
      return [expression.condition, ...(expression.then ? [expression.then] : []), expression.otherwise];
    case 'call':
      return [expression.callee, ...expression.arguments];
    case 'query':
      return expression.operand ? [expression.operand] : [];
    case 'va-arg':
      return [expression.list];
    case 'compound-literal':
      return valuesOf(expression.initialiser);
    case 'statements':
      return expression.result ? [expression.result] : [];
    case 'selection':
      return [expression.control, ...expression.arms.map((arm) => arm.value)];
  }
}

/** The children that are evaluated. */
export function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'query') return [];
  return expression.kind === 'selection' ? childrenOf(expression).slice(1) : childrenOf(expression);
}

/** Visits every expression in an item, at any depth. */
export function forEachIn(item: Item, visit: (expression: Expression) => void): void {
  const pending: Expression[] = [];
  if (item.kind === 'expression') pending.push(item.expression);
  else for (const { initialiser } of item.declarators) valuesOf(initialiser, pending);
  for (let node; (node = pending.pop());) {
    visit(node);
    for (const child of childrenOf(node)) pending.push(child);
  }
}

export function forEachExpression({ items }: Site, visit: (expression: Expression) => void): void {
  for (const item of items) forEachIn(item, visit);
}

export function withoutGroups(node: Expression): Expression {
  while (node.kind === 'group') node = node.operand;
  return node;
}

/** Whether it names a `const` variable that is no parameter, whose initialiser a compiler may look at. */
export function isConstantVariable(node: Expression, { items }: Site): boolean {
  if (node.kind !== 'name' || !(qualifiersOf(node.type) & CONST)) return false;
  const parameters = items.flatMap((item) =>
    item.kind === 'declaration' && item.context === 'parameter' ? item.declarators : [],
  );
  return !parameters.some(({ name }) => name === node.name);
}
