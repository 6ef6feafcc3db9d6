/**
 * The rules of placement, in the order in which they are tried. A rule that applies adds to the decisions, and gives
 * the sites to rewrite again. Each example is run as a test, below a `typedef int T;`, in the codemods' format.
 */
import { EXPLORED, NAMED, SALVAGED } from '../../c/syntax/reading.js';
import type { Authority } from '../../decide/declarations/groups.js';
import { keepQuotedText } from '../macros/quoted-text.js';
import type { Disputes } from '../votes/disputes.js';
import { type Ballot, expanding } from '../votes/votes.js';
import { unifyCallees } from './callees.js';
import * as concessions from './concessions.js';
import { keepSharedRaw, keepUncopyableRaw, keepVaryingRaw } from './declarations.js';
import type { Round } from './round.js';

/** A rule that `starts-afresh` drops all concessions and withdrawals so far, which were made for types that it changes. */
type Rule = readonly [name: string, apply: (round: Round) => Set<Ballot>, then?: 'starts-afresh'];
type Concession = readonly [name: string, apply: (disputes: Disputes, round: Round, level: Authority) => Set<Ballot>];

/** The ways to end a dispute, the mildest first. */
const CONCESSIONS: readonly Concession[] = [
  // A name has another type in another configuration, which no spelling can hide.
  //     #ifdef WIDE
  //     long n;
  //     #else
  //     T n;                    =>  T_raw n;
  //     #endif
  //     void f(T t) { t = n; }  =>  void f(T t) { t = T_(n); }
  ['varying-declaration', keepVaryingRaw],
  // A macro is mostly passed the type, so it takes the type, and the other uses convert.
  //     #define LOW(p) (p & 7)              =>  #define LOW(p) (value_T(p) & 7)
  //     int f(T t, int n) {
  //       return LOW(t) * LOW(t) * LOW(n);  =>  return LOW(t) * LOW(t) * LOW(T_(n));
  //     }
  ['typed-parameter', (disputes, { decisions, ballots }) => expanding(decisions.accessors.adopt(disputes), ballots)],
  // Such a macro keeps its operators, and is not copied, if a named call suits only some of its uses.
  //     T last; T keep(T t) { return last = t; }
  //     #define IS(p) (keep(p) == p)                   =>  #define IS(p) (value_T(keep(p)) == value_T(p))
  //     int f(T t, int n) {
  //       return IS(t) || IS(t) || IS(t) || IS(last) ||
  //         IS(n);                                     =>  IS(T_(n));
  //     }
  ['kept-body-operators', concessions.keepOperatorsInBody],
  // Any other macro becomes *generic*: it works on raw values. Or an argument is *sealed*, and the body converts it.
  //     #define SUM(a, b) (a + b)
  //     void f(T t) { SUM(t, t); SUM(1, 2); }  =>  void f(T t) { SUM(value_T(t), value_T(t)); SUM(1, 2); }
  ['generic-macro', concessions.loosenMacros],
  // A body that converts a parameter for one invocation can do so for all, if all are sealed.
  //     #define SAVE(x) (last = x, x)              =>  #define SAVE(x) (last = T_(x), x)
  //     void f(T last, T t) { SAVE(1); SAVE(t); }  =>  void f(T last, T t) { SAVE(1); SAVE(t.value); }
  ['sealed-parameter', concessions.sealParameters],
  // A macro that takes the type of its argument is passed raw values, and not copied for each type.
  //     #define TWICE(x) ({ __typeof__(x) y = x; y * 2; })
  //     int f(T t) { return TWICE(t) * TWICE(1); }  =>  int f(T t) { return TWICE(t.value) * TWICE(1); }
  ['raw-typeof', concessions.inferRaw],
  // Whatever a macro calls through a parameter takes and gives raw values.
  //     #define ONE(op) op(1)
  //     int g(int); int f(T t) { ONE(f); ONE(g); }  =>  int g(int); int f(T_raw t) { ONE(f); ONE(g); }
  ['raw-callee', unifyCallees],
  // A macro whose definitions give different types gives a raw value in all of them.
  //     #ifdef FROZEN
  //     #define NOW() 0
  //     #else
  //     #define NOW() now             =>  #define NOW() now.value
  //     #endif
  //     T f(T now) { return NOW(); }  =>  T f(T now) { return T_(NOW()); }
  ['raw-result', concessions.unwrapResults],
  // An expression keeps its operators, on raw values, which is exact in every configuration.
  //     void f(T t, int n) { t = n  =>  void f(T t, int n) { t.value = n
  //     #ifdef MORE
  //       + 2
  //     #endif
  //     ; }
  ['kept-operators', concessions.keepOperators],
  // An expression that `#if` cuts through is wrapped from outside the arms.
  //     T f(int n) { return n  =>  T f(int n) { return T_(n
  //     #ifdef MORE
  //       + 2
  //     #endif
  //     ; }                    =>  ); }
  ['wrap-outside-arms', concessions.wrapOutsideArms],
  // If all else fails, the declarations behind the edit keep their base type.
  //     #define PAIR 1, 2
  //     T a[] = { 3 * PAIR };  =>  T_raw a[] = { 3 * PAIR };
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
  //     void rows(int **);
  //     void f(T **table) { rows(table); }  =>  void f(T_raw **table) { rows(table); }
  ['granted-request', (round) => round.allIf(round.decisions.declarations.propagate())],
  // Code outside the named builds is withdrawn if a codemod refused it.
  //     T **table; void rows(int **);
  //     #if 0
  //     void f(void) { rows(table); }
  //     #endif
  ['withdraw-refused', ({ withdrawals }) => withdrawals.ofObjections()],
  // A constant that most uses wrap gets the type in its definition.
  //     #define NONE 255  =>  #define NONE T_(255)
  //     void f(T t) { t = NONE; }
  ['typed-constant', ({ decisions, votes, ballots }) => decisions.constants.settle(votes, ballots)],

  ...LEVELS.flatMap((level) =>
    CONCESSIONS.map(([name, apply]): Rule => [name, (round) => apply(round.disputesAt(level), round, level)]),
  ),

  // In a dispute that is left, the lower rank is withdrawn.
  //     #define CLEAR() t = 0  =>  #define CLEAR() t.value = 0
  //     void f(T t) { CLEAR(); }
  //     #if 0
  //     void g(int t, T u) { u = CLEAR(); }
  //     #endif
  ['withdraw-outranked', ({ withdrawals, disputed }) => withdrawals.ofDisputes(disputed)],
  // Text that `#` or `##` gets stays as it is. If no copy of the macro can be passed it, what it uses keeps its base.
  //     #define QUOTE(x) #x
  //     #define SHOW(x) sizeof QUOTE(x) + x
  //     #define TEN 10
  //     int f(T t) { return SHOW(t * TEN); }  =>  int f(T_raw t) { return SHOW(t * TEN); }
  ['quoted-text', (round) => round.allIf(keepQuotedText(round.copies, round.decisions))],
  // Invocations that still disagree get copies of their macro, unless another reading has no such macro there.
  //     int sum(T *p) { return 0; }                            =>  int sum(T_raw *p) { return 0; }
  //     #define SUM(p) sum(p)
  //     #ifdef WIDE
  //     int total(int *p);
  //     #else
  //     #define total SUM
  //     #endif
  //     int f(T *t, int *n) { return SUM(t) + total(n); }  =>  int f(T *t, int *n) { return SUM((T_raw *)t) + total(n); }
  ['uncopyable-declaration', keepUncopyableRaw, 'starts-afresh'],
  // If no copy serves, the lower rank is withdrawn.
  //     #define SHOW(x) sizeof #x + x
  //     #define NEXT(x) SHOW(x + 1)
  //     #define TEN 10
  //     #ifdef DEBUG
  //     int f(void) { return NEXT((T)TEN); }
  //     #endif
  ['withdraw-uncopyable', withdrawUncopyable],
];

function withdrawUncopyable(round: Round): Set<Ballot> {
  round.withdrawals.overrulePlain(round.copies.votes);
  // Copying has renamed invocations in the edits of other sites too, so all must start afresh.
  return round.allIf(round.withdrawals.ofCopies(round.copies).size > 0);
}
