/** Finds in a tree what the text declares, and so what the name in each of its uses refers to. */
import { enclosing, type Node } from './tree.js';

interface Declared {
  readonly name: number;
  /** The declaration, typedef, parameter or function definition. */
  readonly owner: Node;
  /** The block, parameter list, function or file in which it is known. */
  readonly scope: Node;
}

const OWNER = /declaration$|definition$/;

export const isDeclared = ({ type, field, parent }: Node): boolean =>
  /identifier$|^primitive_type$/.test(type) && (field === 'declarator' || parent!.type === 'parenthesized_declarator');

/** Members and enumerators are left out. */
export function declaredIn(nodes: readonly Node[]): Declared[] {
  return nodes.flatMap((node) => {
    const owner = isDeclared(node) && node.first === node.last && enclosing(node, OWNER);
    if (!owner || owner.type === 'field_declaration') return [];
    // The body of `int f(int a, int (*g)(int b)) { }` sees `a` and `g`, and not `b`.
    const list = owner.parent!;
    const isOfName = list.type === 'parameter_list' && list.parent!.children[0]!.type === 'identifier';
    const around = isOfName ? enclosing(list, OWNER) : undefined;
    return { name: node.first, owner, scope: around?.type === 'function_definition' ? around : list };
  });
}

export const ownerOf = (token: number, nodes: readonly Node[]): Node | undefined =>
  declaredIn(nodes).find(({ name }) => name === token)?.owner;

const isLasting = ({ type, children }: Node): boolean =>
  type === 'storage_class_specifier' && !/^(register|auto)$/.test(children[0]!.type);

/** Whether it is a parameter or an automatic variable. */
export const isAutomatic = ({ scope, owner }: Declared): boolean => !!scope.parent && !owner.children.some(isLasting);
