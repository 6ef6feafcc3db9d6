/**
 * Follows the value with which a check reports a failure, through variables and results, to the program's exit status.
 * This goes by the outline, since test runners seldom touch a tracked type. What it cannot follow is no failure.
 */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { HASH } from '../../c/lex/symbols.js';
import { isDeclared } from '../../c/outline/names.js';
import { childFor, enclosing, type Node, textsOf, tokensFrom } from '../../c/outline/tree.js';
import { functionAround, inCode, invocationsOf, leafAt, nameIn } from './occurrences.js';
import { ofLocal, ofShared, placesOf, usesInCallee } from './occurrences.js';
import { isAlwaysReached } from './reached.js';
import { compare, POSITIVE, truthOf, type Value, valuesOf } from './values.js';

export const EXITS = /^(exit|_exit|_Exit|quick_exit|v?errx?)$/;

export const argumentsOf = (call: Node): Node[] =>
  childFor(call, /^arguments$/)?.children.filter(({ type }) => !/^[(,)]$/.test(type)) ?? [];

const operatorOf = (node: Node): string => childFor(node, /^operator$/)?.type ?? '';
const isEvery = <Item>(items: readonly Item[] | undefined, test: (item: Item) => boolean): boolean =>
  !!items?.length && items.every(test);

export abstract class Verdicts {
  private readonly answers = new Map<string, boolean>();

  constructor(readonly sources: Sources) {}

  abstract alwaysFails(nodes: readonly Node[]): boolean;
  abstract mayExitWell(node: Node): boolean;

  /** A question that leads back to itself gets a no. */
  remember(question: string, answer: () => boolean): boolean {
    if (!this.answers.has(question)) this.answers.set(question, false).set(question, answer());
    return this.answers.get(question)!;
  }

  /** The statements that follow one in its block. */
  after(statement: Node): Node[] {
    const { type, children } = statement.parent!;
    return type === 'compound_statement' ? children.slice(children.indexOf(statement) + 1) : [];
  }

  /** Whether the program fails if the expression has this value. */
  protected isFailure(node: Node | undefined, value: Value | undefined): boolean {
    const parent = node?.parent;
    if (!parent || value === undefined) return false;
    const truth = truthOf(value);
    const branch = truth === undefined ? undefined : childFor(parent, truth ? /^consequence$/ : /^alternative$/);
    switch (parent.type) {
      case 'parenthesized_expression':
      case 'cast_expression':
        return this.isFailure(parent, value);
      case 'unary_expression':
        return operatorOf(parent) === '!' && truth !== undefined && this.isFailure(parent, Number(!truth));
      case 'binary_expression':
        return isEvery(this.resultsOf(node, value), (result) => this.isFailure(parent, result));
      case 'conditional_expression':
        if (node.field !== 'condition' || !branch) return false;
        return (
          isEvery(valuesOf(branch, this.sources), (each) => this.isFailure(parent, each)) || this.alwaysFails([branch])
        );
      case 'if_statement':
        return truth !== undefined && this.alwaysFails([...(branch ? [branch] : []), ...this.after(parent)]);
      case 'return_statement':
        return this.isReturnedAsFailure(parent.first, value);
      case 'init_declarator':
        return node.field === 'value' && this.isStoredAsFailure(nameIn(parent), value);
      case 'assignment_expression': {
        const operator = operatorOf(parent);
        const adds = (operator === '|=' && truth) || (operator === '+=' && compare(value, '>', 0));
        if (node.field !== 'right' || (operator !== '=' && !adds)) return false;
        const stored = adds ? POSITIVE : value;
        return this.isStoredAsFailure(parent.children[0]!, stored) || this.isFailure(parent, stored);
      }
      case 'argument_list':
        if (EXITS.test(this.sources.text(parent.parent!.first))) return truth === true;
        return isEvery(this.passedTo(node), (uses) => !!uses?.some((use) => this.isReadAsFailure(use, value)));
      default:
        return this.usesAsBody(node).some((use) => this.isFailure(use, value));
    }
  }

  /** For the `return` at a token, in each function where that ends up. */
  protected isReturnedAsFailure(token: SourceToken, value: Value): boolean {
    const { sources } = this;
    const failsIn = (place: SourceToken): boolean => {
      const definition = functionAround(place, sources);
      if (!definition) return false;
      const own = nameIn(definition).first;
      const name = sources.text(own);
      if (name === 'main') return truthOf(value) === true;
      const uses = () => this.usesOfFunction(name, place);
      return this.remember(`${own}() ${value}`, () => isEvery(uses(), (use) => this.isCalledAsFailure(use, value)));
    };
    return this.remember(`return ${token} ${value}`, () => isEvery(placesOf(token, sources), failsIn));
  }

  /** For a `longjmp`, whose value is that of each `setjmp` on the same buffer. */
  protected isResumedAsFailure(buffer: Node, value: Value): boolean {
    const { sources } = this;
    const textOf = (node: Node | undefined) => node && textsOf(sources, node.first, node.last + 1).join(' ');
    const calls = ['setjmp', 'sigsetjmp', '_setjmp']
      .flatMap((name) => inCode(name, sources))
      .flatMap((token) => leafAt(token, sources)?.parent ?? [])
      .filter((call) => textOf(argumentsOf(call)[0]) === textOf(buffer));
    return this.remember(`longjmp ${buffer.first} ${value}`, () =>
      isEvery(calls, (call) => this.isFailure(call, value)),
    );
  }

  /** For a variable or member that is given the value. */
  protected isStoredAsFailure({ type, last }: Node, value: Value): boolean {
    const { sources } = this;
    const name = sources.text(last);
    if (!/^(identifier|field_expression)$/.test(type) || sources.macroAt(last)?.parameters?.includes(name))
      return false;
    const failsAt = (place: SourceToken, local: SourceToken[] | undefined): boolean => {
      if (local) return this.isKeptUntilRead(local, place, value);
      const question = `${name} ${sources.file(place).path} ${value}`;
      return this.remember(question, () => this.isSharedAsFailure(ofShared(name, place, sources) ?? [], value));
    };
    const localAt = (place: SourceToken) => (type === 'identifier' ? ofLocal(name, place, sources) : undefined);
    return this.remember(`= ${last} ${value}`, () =>
      isEvery(localAt(last) ? [last] : placesOf(last, sources), (place) => failsAt(place, localAt(place))),
    );
  }

  /** Whether one of the occurrences after `from` finds the failure, before another overwrites it. */
  private isKeptUntilRead(occurrences: readonly SourceToken[], from: SourceToken, value: Value): boolean {
    const decides = (token: SourceToken): boolean =>
      this.isReset(token, value) || (this.isReadAsFailure(token, value) && isAlwaysReached(token, this, from));
    const next = occurrences.find((token) => token > from && decides(token));
    return next !== undefined && !this.isReset(next, value);
  }

  /**
   * A flag may be cleared at the start, and by a runner that looks at it before or after. Any other reset may hide a
   * failure that was expected.
   */
  private isSharedAsFailure(all: readonly SourceToken[], value: Value): boolean {
    const { sources } = this;
    const isMember = (token: SourceToken): boolean => leafAt(token, sources)?.type === 'field_identifier';
    const tokens = all.filter((token) => isMember(token) || !ofLocal(sources.text(token), token, sources));
    const isInRunner = (reset: SourceToken): boolean => {
      const definition = functionAround(reset, sources);
      if (!definition || (!sources.macroAt(reset) && sources.text(nameIn(definition).first) === 'main')) return false;
      const isOwn = (token: SourceToken): boolean => definition.first <= token && token <= definition.last;
      const own = tokens.filter((token) => isOwn(token) && sources.macroAt(token) === sources.macroAt(reset));
      return own.some((token) => this.isReadAsFailure(token, value));
    };
    const resets = tokens.filter((token) => this.isReset(token, value));
    return (
      resets.every((reset) => isInRunner(reset) || this.isAtStart(reset)) &&
      tokens.some((token) => this.isReadAsFailure(token, value) && isAlwaysReached(token, this))
    );
  }

  /** Whether the token is only ever come to before the first call that `main` finishes. */
  private isAtStart(token: SourceToken): boolean {
    const { sources } = this;
    const isCall = (at: SourceToken): boolean => leafAt(at, sources)?.parent?.type === 'argument_list';
    const isFirst = (place: SourceToken): boolean => {
      const definition = functionAround(place, sources);
      if (!definition || tokensFrom(definition.first, place).some(isCall)) return false;
      const name = sources.text(nameIn(definition).first);
      return name === 'main' || isEvery(this.usesOfFunction(name, place), (use) => this.isAtStart(use));
    };
    return this.remember(`start ${token}`, () => isEvery(placesOf(token, sources), isFirst));
  }

  usesOfFunction(name: string, place: SourceToken): SourceToken[] | undefined {
    const isUse = (leaf: Node | undefined): boolean => !leaf || !isDeclared(leaf);
    return ofShared(name, place, this.sources)?.filter((token) => isUse(leafAt(token, this.sources)));
  }

  /** The calls through the table whose initialiser holds the node, as `tests[i].run()` is. */
  private callsThroughTable(entry: Node): Node[] {
    const declarator = enclosing(entry, /^init_declarator$/);
    const name = declarator && nameIn(declarator).first;
    return (name ? (ofShared(this.sources.text(name), name, this.sources) ?? []) : []).flatMap((token) => {
      let node = leafAt(token, this.sources);
      while (node?.field === 'argument' || node?.parent?.type === 'parenthesized_expression') node = node.parent;
      return node?.field === 'function' ? node.parent! : [];
    });
  }

  /** The variable or member whose name is at the token. */
  private objectAt(token: SourceToken): Node | undefined {
    const leaf = leafAt(token, this.sources);
    return leaf?.type === 'field_identifier' ? leaf.parent : leaf;
  }

  private isReadAsFailure(token: SourceToken, value: Value): boolean {
    return this.remember(`${token} is ${value}`, () => this.isFailure(this.objectAt(token), value));
  }

  /** Whether the store there may take a failure back. `n++`, `n += k` and `n = 1` do not, unless it is a 0, as in `ok = 0`. */
  private isReset(token: SourceToken, failure: Value): boolean {
    const isRaised = truthOf(failure) !== false;
    const object = this.objectAt(token);
    const store = object?.parent;
    if (store?.type === 'update_expression') return !isRaised || operatorOf(store) === '--';
    if (store?.type !== 'assignment_expression' || object!.field !== 'left') return false;
    if (operatorOf(store) !== '=') return !(isRaised ? /^[+|]=$/ : /^&=$/).test(operatorOf(store));
    return !isEvery(valuesOf(store.children.at(-1)!, this.sources), (value) => truthOf(value) === isRaised);
  }

  /** For the name of a function, which is called there, listed in a table, or passed to a runner that calls it. */
  private isCalledAsFailure(token: SourceToken, value: Value): boolean {
    let node = leafAt(token, this.sources);
    while (node?.parent?.type === 'parenthesized_expression') node = node.parent;
    if (node?.field === 'function') return this.isFailure(node.parent, value);
    if (node?.parent?.type.startsWith('initializer_'))
      return isEvery(this.callsThroughTable(node), (call) => this.isFailure(call, value));
    const isCalled = (uses: SourceToken[] | undefined): boolean =>
      isEvery(
        uses?.filter((use) => this.sources.sym(use - 1) !== HASH),
        (use) => this.isCalledAsFailure(use, value),
      );
    const passed = node?.parent?.type === 'argument_list' ? this.passedTo(node) : [];
    return this.remember(`${token}() is ${value}`, () => isEvery(passed, isCalled));
  }

  private passedTo(argument: Node): ReturnType<typeof usesInCallee> {
    const call = argument.parent!.parent!;
    return usesInCallee(this.sources.text(call.first), argumentsOf(call).indexOf(argument), this.sources);
  }

  /** The invocations of the macro whose whole body the expression is, as in `#define STATUS (failures > 0)`. */
  private usesAsBody({ first, last }: Node): (Node | undefined)[] {
    const macro = this.sources.macroAt(first);
    if (macro?.bodyStart !== first || macro.bodyEnd !== last + 1) return [];
    const invocations = invocationsOf(macro, this.sources).filter((token) => !this.sources.macroAt(token));
    const leaves = invocations.map((token) => leafAt(token, this.sources));
    return macro.parameters ? leaves.map((leaf) => enclosing(leaf, /^call_expression$/)) : leaves;
  }

  /** What a binary operator gives, if `operand` has this value. */
  private resultsOf(operand: Node, value: Value): (Value | undefined)[] | undefined {
    const [left, , right] = operand.parent!.children;
    const [operator, truth] = [operatorOf(operand.parent!), truthOf(value)];
    if (operator === '||' || operator === '&&') return truth === (operator === '||') ? [Number(truth)] : undefined;
    if (operator === '|' || operator === '+') return compare(value, '>', 0) ? [POSITIVE] : undefined;
    return valuesOf(operand === left ? right! : left!, this.sources)?.map((other) =>
      operand === left ? compare(value, operator, other) : compare(other, operator, value),
    );
  }
}
