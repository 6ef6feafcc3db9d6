/** What the rules look at, once every site has its edits. Each view is worked out when a rule first asks for it. */
import { cached } from '../../base/collections.js';
import type { Authority } from '../../decide/declarations/groups.js';
import type { Decisions } from '../decisions.js';
import { type Copies, copyMacros } from '../macros/macro-copies.js';
import { type Disputed, disputedIn, type Disputes, disputesIn } from '../votes/disputes.js';
import { Tally } from '../votes/tally.js';
import type { Ballot } from '../votes/votes.js';
import type { Withdrawals } from './withdrawal.js';

export class Round {
  private readonly known: { votes?: Tally; disputed?: Disputed; copies?: Copies } = {};
  private readonly disputes = new Map<Authority, Disputes>();

  constructor(
    readonly ballots: readonly Ballot[],
    readonly decisions: Decisions,
    readonly withdrawals: Withdrawals,
  ) {}

  get votes(): Tally {
    return (this.known.votes ??= new Tally(this.ballots, this.decisions.survey.sources.count));
  }

  get disputed(): Disputed {
    return (this.known.disputed ??= disputedIn(this.votes, this.decisions));
  }

  get copies(): Copies {
    return (this.known.copies ??= copyMacros(this.ballots, this.votes, this.decisions));
  }

  disputesAt(level: Authority): Disputes {
    return cached(this.disputes, level, () => disputesIn(this.disputed, this.decisions, level));
  }

  /** Every site or none, for a rule whose effect may reach any of them. */
  allIf(applies: boolean): Set<Ballot> {
    return new Set(applies ? this.ballots : []);
  }
}
