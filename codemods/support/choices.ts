/**
 * Recognises a macro or function that gives the lesser or the greater of its two arguments, by what it does:
 *
 *     #define LOWER(a, b) ((a) > (b) ? (b) : (a))
 *     #define UPPER(a, b) ({ __typeof__(a) x = (a), y = (b); x > y ? x : y; })
 *     static inline int upper(int a, int b) { if (a > b) return a; return b; }
 *
 * It goes by the outline, which has the definitions of every configuration, and the bodies that no pass has parsed.
 */
import { cached } from '../../src/base/collections.js';
import { type Macro, spellingOf } from '../../src/c/lex/provenance.js';
import type { Outline } from '../../src/c/outline/index.js';
import type { Piece } from '../../src/c/outline/pieces.js';
import { childFor, enclosing, hasFault, type Node, textsOf } from '../../src/c/outline/tree.js';

export interface Choice {
  readonly idiom: 'min' | 'max';
  /** Whether it is `a < b ? a : b` or `a > b ? a : b`. Other forms give the other argument for a NaN, or for -0 and 0. */
  readonly isUsual: boolean;
  /** Whether it is a statement expression, which copies the arguments into variables. */
  readonly copies?: boolean;
}

/** Linux has the compiler warn of arguments of two types with `(void)(&x == &y);`, which does nothing else. */
const TYPE_CHECK = /^\( void \) \( & \w+ == & \w+ \) ;$/;

const known = new WeakMap<Outline, Map<string, Choice | undefined>>();

const partsOf = ({ children }: Node): Node[] => children.filter(({ type }) => !/^([(){},;]|return|else)$/.test(type));
const unparenthesised = (node: Node | undefined): Node | undefined =>
  node?.type === 'parenthesized_expression' ? unparenthesised(node.children[1]) : node;

/** The `x` of `return x;`, in braces or after an `else`. */
function returnedBy(node: Node | undefined): Node | undefined {
  const [part, ...rest] = node ? partsOf(node) : [];
  if (!node || rest.length > 0) return undefined;
  if (node.type === 'return_statement') return part;
  return node.type === 'compound_statement' || node.type === 'else_clause' ? returnedBy(part) : undefined;
}

/** The test and the two results of a `?:`. */
function branchesOf(expression: Node | undefined): (Node | undefined)[] {
  const node = unparenthesised(expression);
  if (node?.type !== 'conditional_expression') return [];
  return [/condition/, /consequence/, /alternative/].map((field) => childFor(node, field));
}

function branchesOfBody(body: Node): (Node | undefined)[] {
  const [first, second, ...rest] = partsOf(body);
  if (first?.type !== 'if_statement') return branchesOf(returnedBy(body));
  const otherwise = childFor(first, /alternative/);
  if (rest.length > 0 || (otherwise && second)) return [];
  return [childFor(first, /condition/), returnedBy(childFor(first, /consequence/)), returnedBy(otherwise ?? second)];
}

/** With `isGuarded`, each parameter must stand in parentheses. */
function judge(branches: (Node | undefined)[], parameters: readonly string[], outline: Outline, isGuarded = false) {
  const test = unparenthesised(branches[0]);
  if (test?.type !== 'binary_expression' || parameters.length !== 2) return undefined;
  const [left, right, then, otherwise] = [test.children[0], test.children[2], branches[1], branches[2]].map((node) => {
    const name = unparenthesised(node);
    const isName = name?.type === 'identifier' && (name !== node || !isGuarded);
    return isName ? parameters.indexOf(outline.sources.text(name.first)) : -1;
  });
  const operator = test.children[1]!.type;
  if (!/^[<>]=?$/.test(operator) || Math.min(left!, right!, then!, otherwise!) < 0) return undefined;
  if (left === right || then === otherwise) return undefined;
  const idiom = operator.startsWith('<') === (then === left) ? 'min' : 'max';
  return { idiom, isUsual: operator.length === 1 && left === 0 && then === 0 } as const;
}

/** The types of the variables are not known here. */
function ofStatements(block: Node, parameters: readonly string[], outline: Outline): Choice | undefined {
  const textOf = (node: Node | undefined) => (node?.type === 'identifier' ? outline.sources.text(node.first) : '');
  const wordsOf = ({ first, last }: Node): string => textsOf(outline.sources, first, last + 1).join(' ');
  const declarations = partsOf(block).filter((node) => !TYPE_CHECK.test(wordsOf(node)));
  const result = declarations.pop();
  const isAutomatic = (node: Node): boolean =>
    node.type === 'declaration' && node.children.every(({ type }) => type !== 'storage_class_specifier');
  if (result?.type !== 'expression_statement' || !declarations.every(isAutomatic)) return undefined;
  const declarators = declarations.flatMap(({ children }) => children.filter(({ field }) => field === 'declarator'));
  const values = declarators.map((node) => textOf(unparenthesised(childFor(node, /value/))));
  if (values.join() !== parameters.join()) return undefined;
  const variables = declarators.map((node) => textOf(childFor(node, /declarator/)));
  const choice = judge(branchesOf(result.children[0]), variables, outline);
  return choice && { ...choice, copies: true };
}

/** The reader has parsed the arguments with one definition. Any other must keep them whole by its parentheses. */
function ofMacro(macro: Macro, outline: Outline, hasRivals: boolean): Choice | undefined {
  const { bodyStart, bodyEnd, parameters, variadic } = macro;
  if (parameters?.length !== 2 || variadic || bodyEnd === bodyStart) return undefined;
  const statement = enclosing(outline.leavesAt(bodyStart)[0], /^expression_statement$/);
  const body = statement?.children[0];
  if (!body || hasFault(body) || body.last !== bodyEnd - 1) return undefined;
  if (!textsOf(outline.sources, bodyStart, body.first).every((word) => word === '__extension__')) return undefined;
  const inner = unparenthesised(body)!;
  if (inner.type === 'compound_statement') return hasRivals ? undefined : ofStatements(inner, parameters, outline);
  if (hasRivals && body.type !== 'parenthesized_expression') return undefined;
  return judge(branchesOf(body), parameters, outline, hasRivals);
}

function ofFunction(piece: Piece, outline: Outline): Choice | undefined {
  const { sources } = outline;
  const [leaf, ...otherArms] = outline.leavesAt(piece.body!);
  const definition = enclosing(leaf, /^function_definition$/);
  if (!definition || otherArms.length > 0 || hasFault(definition)) return undefined;
  // Another function of the same name may take the place of one with external linkage, and a macro may hide anything.
  const isStatic = definition.children.some(({ children }) => children[0]?.type === 'static');
  const words = textsOf(sources, piece.body!, piece.last);
  if (!isStatic || words.some((word) => word === '#' || sources.definitionsOf(word).length > 0)) return undefined;
  const list = childFor(childFor(definition, /declarator/)!, /parameters/);
  const parameters = (list ? partsOf(list) : []).map(({ last }) => sources.text(last));
  return judge(branchesOfBody(childFor(definition, /body/)!), parameters, outline);
}

function ofAll(name: string, outline: Outline): Choice | undefined {
  const { sources } = outline;
  const macros = sources.definitionsOf(name);
  const hasRivals = new Set(macros.map((macro) => spellingOf(macro, sources))).size > 1;
  const all = macros.map((macro) => ofMacro(macro, outline, hasRivals));
  if (all.includes(undefined)) return undefined;
  const functions = outline.functionsNamed(sources.intern(name));
  // The reader knows the types of one function's parameters, so any other must spell them alike.
  const heads = new Set(functions.map(({ head }) => head.map((token) => sources.text(token)).join(' ')));
  if (heads.size + Math.min(macros.length, 1) !== 1) return undefined;
  all.push(...functions.map((piece) => ofFunction(piece, outline)));
  const idiom = all[0]?.idiom;
  if (!idiom || all.some((choice) => choice?.idiom !== idiom)) return undefined;
  return { ...all[0], idiom, isUsual: all.every((choice) => choice?.isUsual) };
}

/** Undefined unless every definition of the name makes the same choice. */
export function choiceOf(name: string, outline: Outline): Choice | undefined {
  const names = cached(known, outline, () => new Map<string, Choice | undefined>());
  if (!names.has(name)) names.set(name, ofAll(name, outline));
  return names.get(name);
}
