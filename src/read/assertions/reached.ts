/**
 * Tells whether the program is sure to look at a count of failures. One that it may pass by counts warnings, whose
 * text a passing run prints:
 *
 *     if (strict) return warnings != 0;
 *
 *     if (!strict) return 0;
 *     return warnings != 0;
 */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { childFor, type Node, textsOf, tokensFrom } from '../../c/outline/tree.js';
import { functionAround, leafAt, nameIn, placesOf } from './occurrences.js';

/** What `Verdicts` knows. */
interface Judge {
  readonly sources: Sources;
  alwaysFails(nodes: readonly Node[]): boolean;
  remember(question: string, answer: () => boolean): boolean;
  usesOfFunction(name: string, place: SourceToken): SourceToken[] | undefined;
}

const LEAVES = /^(return|goto|_?exit|_Exit)$/;
/** A call of any other function may be the one that runs the checks. */
const RUNS_NO_CHECK = /^(f?printf|f?puts|fflush|getenv|strn?cmp|_?exit|_Exit)$/;

const isBranch = ({ field }: Node): boolean => field === 'consequence' || field === 'alternative';

/**
 * Whether nothing but the variable itself decides, once the checks have run, that the program comes to its name at
 * `token`. They have run at the `store` into a local variable, or else at the last call before the token.
 */
export function isAlwaysReached(token: SourceToken, judge: Judge, store?: SourceToken): boolean {
  const { sources } = judge;
  const definition = functionAround(token, sources);
  if (!definition) return false;
  const wordsIn = ({ first, last }: Node): string[] => textsOf(sources, first, last + 1);
  const isCallee = (at: SourceToken): boolean =>
    sources.text(at + 1) === '(' &&
    !RUNS_NO_CHECK.test(sources.text(at)) &&
    leafAt(at + 1, sources)?.parent?.type === 'argument_list' &&
    leafAt(at + 1, sources)!.parent!.last < token;
  const checked = store ?? tokensFrom(definition.first, token).findLast(isCallee);
  const since = checked ?? definition.first;

  /** The branches of an `if` that tests something else. */
  const branchesOf = (node: Node): Node[] => {
    const test = node.type === 'if_statement' ? childFor(node, /^condition$/) : undefined;
    return test && !wordsIn(test).includes(sources.text(token)) ? node.children.filter(isBranch) : [];
  };
  const mayPass = (branch: Node | undefined): boolean => !branch || !judge.alwaysFails([branch]);
  const isWayOut = (branch: Node): boolean =>
    branch.first > since && wordsIn(branch).some((word) => LEAVES.test(word)) && mayPass(branch);
  for (let node = leafAt(token, sources); node?.parent && node.first > since; node = node.parent) {
    const [{ children }, branches] = [node.parent, branchesOf(node.parent)];
    const isChosen = branches.includes(node) && mayPass(branches.find((other) => other !== node));
    if (isChosen || node.type === 'case_statement') return false;
    if (children.slice(0, children.indexOf(node)).flatMap(branchesOf).some(isWayOut)) return false;
  }
  if ((sources.armAt(token)?.hash ?? -1) > since) return false;
  if (checked !== undefined) return true;

  const name = sources.text(nameIn(definition).first);
  const isInMacro = sources.macroAt(token) !== undefined;
  const uses = () => (isInMacro ? placesOf(token, sources) : (judge.usesOfFunction(name, token) ?? []));
  return (
    (!isInMacro && name === 'main') ||
    judge.remember(`reached ${definition.first}`, () => uses().some((use) => isAlwaysReached(use, judge)))
  );
}
