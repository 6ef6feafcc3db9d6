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
  mayExitWell(node: Node): boolean;
  remember(question: string, answer: () => boolean): boolean;
  usesOfFunction(name: string, place: SourceToken): SourceToken[] | undefined;
}

const JUMPS = /^(return|goto)$/;
/** A call of any other function may be the one that runs the checks. */
const RUNS_NO_CHECK = /^(f?printf|f?puts|fflush|getenv|strn?cmp|_?exit|_Exit)$/;

const isBranch = ({ field }: Node): boolean => field === 'consequence' || field === 'alternative';

/**
 * Whether nothing but the variable itself decides, once the checks have run, that the program comes to its name at
 * `token`. They have run at the `store` into a local variable, or else in any call before the token.
 */
export function isAlwaysReached(token: SourceToken, judge: Judge, store?: SourceToken): boolean {
  const { sources } = judge;
  const definition = functionAround(token, sources);
  if (!definition) return false;
  const wordsIn = ({ first, last }: Node): string[] => textsOf(sources, first, last + 1);
  const spellsName = (node: Node): boolean => wordsIn(node).includes(sources.text(token));
  const isCallee = (at: SourceToken): boolean =>
    sources.text(at + 1) === '(' &&
    !RUNS_NO_CHECK.test(sources.text(at)) &&
    leafAt(at + 1, sources)?.parent?.type === 'argument_list' &&
    leafAt(at + 1, sources)!.parent!.last < token;
  const runs = store === undefined ? tokensFrom(definition.first, token).filter(isCallee) : [store];
  const [earliest, latest] = [runs[0] ?? definition.first, runs.at(-1) ?? definition.first];

  /** The branches of an `if` that tests something else. */
  const branchesOf = (node: Node): Node[] => {
    const test = node.type === 'if_statement' ? childFor(node, /^condition$/) : undefined;
    return test && !spellsName(test) ? node.children.filter(isBranch) : [];
  };
  const mayPass = (branch: Node | undefined): boolean => !branch || !judge.alwaysFails([branch]);
  const jumpsAway = (branch: Node): boolean =>
    branch.first > earliest && wordsIn(branch).some((word) => JUMPS.test(word)) && mayPass(branch);
  const isWayOut = (node: Node): boolean =>
    node.last > earliest && (branchesOf(node).some(jumpsAway) || (!spellsName(node) && judge.mayExitWell(node)));
  for (let node = leafAt(token, sources); node?.parent && node.first > earliest; node = node.parent) {
    const [{ children }, branches] = [node.parent, branchesOf(node.parent)];
    const isChosen = branches.includes(node) && mayPass(branches.find((other) => other !== node));
    if (node.first > latest && (isChosen || node.type === 'case_statement')) return false;
    if (node.parent.type === 'compound_statement' && children.slice(0, children.indexOf(node)).some(isWayOut))
      return false;
  }
  if ((sources.armAt(token)?.hash ?? -1) > latest) return false;
  if (runs.length > 0) return true;

  const name = sources.text(nameIn(definition).first);
  const isInMacro = sources.macroAt(token) !== undefined;
  const uses = () => (isInMacro ? placesOf(token, sources) : (judge.usesOfFunction(name, token) ?? []));
  return (
    (!isInMacro && name === 'main') ||
    judge.remember(`reached ${definition.first}`, () => uses().some((use) => isAlwaysReached(use, judge)))
  );
}
