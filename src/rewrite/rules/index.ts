/**
 * The rules of placement, in the order in which they are tried. A rule that applies adds to the decisions, and gives
 * the sites to rewrite again. Each example is run as a test, below a `typedef int T;`, in the codemods' format.
 */
import { EXPLORED, NAMED, SALVAGED } from '../../c/syntax/reading.js';
import type { Authority } from '../../decide/declarations/groups.js';
import type { Disputes } from '../votes/disputes.js';
import { type Ballot, expanding } from '../votes/votes.js';
import { unifyCallees } from './callees.js';
import {
  inferRaw,
  keepOperators,
  loosenMacros,
  sealParameters,
  unwrapResults,
  wrapOutsideArms,
} from './concessions.js';
import { keepSharedRaw, keepVaryingRaw } from './declarations.js';
import type { Round } from './round.js';

type Rule = readonly [name: string, apply: (round: Round) => Set<Ballot>];
type Concession = readonly [name: string, apply: (disputes: Disputes, round: Round, level: Authority) => Set<Ballot>];

/** The ways to end a dispute, the mildest first. */
const CONCESSIONS: readonly Concession[] = [
  // A name has another type in another configuration, which no spelling can hide.
  ['varying-declaration', keepVaryingRaw],

  // A macro is mostly passed the type, so it takes the type, and the other uses convert.
  ['typed-parameter', (disputes, { decisions, ballots }) => expanding(decisions.accessors.adopt(disputes), ballots)],

  // Any other macro becomes *generic*: it works on raw values. Or an argument is *sealed*, and the body converts it.
  ['generic-macro', loosenMacros],

  // A body that converts a parameter for one invocation can do so for all, if all are sealed.
  ['sealed-parameter', sealParameters],

  // A macro that takes the type of its argument is passed raw values, and not copied for each type.
  ['raw-typeof', inferRaw],

  // Whatever a macro calls through a parameter takes and gives raw values.
  ['raw-callee', unifyCallees],

  // A macro whose definitions give different types gives a raw value in all of them.
  ['raw-result', unwrapResults],

  // An expression keeps its operators, on raw values, which is exact in every configuration.
  ['kept-operators', keepOperators],

  // An expression that `#if` cuts through is wrapped from outside the arms.
  ['wrap-outside-arms', wrapOutsideArms],

  // If all else fails, the declarations behind the edit keep their base type.
  ['shared-text', keepSharedRaw],
];

/** Disputes among the named builds are settled first, so that a guess never costs them a milder concession. */
const LEVELS: readonly Authority[] = [
  { rank: NAMED },
  { rank: EXPLORED, variant: true },
  { rank: EXPLORED },
  { rank: SALVAGED },
];

export const RULES: readonly Rule[] = [
  // A codemod's request has changed a type, so every edit may be out of date.
  ['granted-request', (round) => round.allIf(round.decisions.declarations.propagate())],

  // Code outside the named builds is withdrawn if a codemod refused it.
  ['withdraw-refused', ({ withdrawals }) => withdrawals.ofObjections()],

  // A constant that most uses wrap gets the type in its definition.
  ['typed-constant', ({ decisions, votes, ballots }) => expanding(decisions.constants.choose(votes), ballots)],

  ...LEVELS.flatMap((level) =>
    CONCESSIONS.map(([name, apply]): Rule => [name, (round) => apply(round.disputesAt(level), round, level)]),
  ),

  // In a dispute that is left, the lower rank is withdrawn.
  ['withdraw-outranked', ({ withdrawals, disputed }) => withdrawals.ofDisputes(disputed)],

  // Invocations that still disagree get copies of their macro. If that fails, a lower rank's edit is withdrawn.
  ['withdraw-uncopyable', withdrawUncopyable],
];

function withdrawUncopyable(round: Round): Set<Ballot> {
  round.withdrawals.overrulePlain(round.votes);
  // Copying has renamed invocations in the edits of other sites too, so all must start afresh.
  return round.allIf(round.withdrawals.ofCopies(round.copies).size > 0);
}
