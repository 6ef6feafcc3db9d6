/** Collects the votes on every token that some use wants changed. */
import { grown } from '../../c/lex/growth.js';
import type { Frame, SourceToken } from '../../c/lex/provenance.js';
import type { TokenEdit } from './edits.js';
import type { Ballot, Vote } from './votes.js';

/** There may be millions of votes, so they are kept in arrays, with a linked list for each token. */
export class Tally {
  /** In the order of their first votes. */
  readonly tokens: SourceToken[] = [];
  /** By token: the number of its latest vote, from 1; -1 if it is edited and has none yet. */
  private readonly latest: Int32Array;
  /** By vote: the number of the one before on the same token. */
  private earlier = new Int32Array(1 << 8);
  private positions = new Int32Array(1 << 8);
  private readonly ballots: Ballot[];
  private readonly frames: Frame[];
  private readonly edits: (TokenEdit | undefined)[];
  private count = 0;

  constructor(ballots: readonly Ballot[], tokenCount: number) {
    const latest = (this.latest = new Int32Array(tokenCount));
    let editCount = 0;
    for (const { edits } of ballots) {
      for (const inFrame of edits.byFrame.values()) {
        editCount += inFrame.size;
        for (const token of inFrame.keys()) latest[token] = -1;
      }
    }
    [this.ballots, this.frames, this.edits] = [new Array(editCount), new Array(editCount), new Array(editCount)];
    for (const ballot of ballots) {
      ballot.forEachUse(ballot.site, (token, frame, at) => latest[token] !== 0 && this.cast(ballot, token, frame, at));
      for (const { token, frame, position } of ballot.edits.vanished) this.cast(ballot, token, frame, position);
    }
  }

  has(token: SourceToken): boolean {
    return this.latest[token]! > 0;
  }

  /** Empty for a token that nothing edits. */
  on(token: SourceToken): Vote[] {
    const { ballots, frames, positions, edits, earlier } = this;
    const votes = [];
    for (let i = this.latest[token]! - 1; i >= 0; i = earlier[i]! - 1)
      votes.push({ ballot: ballots[i]!, frame: frames[i]!, position: positions[i]!, edit: edits[i] });
    return votes.reverse();
  }

  *[Symbol.iterator](): Generator<[SourceToken, Vote[]]> {
    for (const token of this.tokens) yield [token, this.on(token)];
  }

  private cast(ballot: Ballot, token: SourceToken, frame: Frame, position: number): void {
    const index = this.count++;
    if (index === this.earlier.length)
      [this.earlier, this.positions] = [grown(this.earlier, 0), grown(this.positions, 0)];
    if (!this.has(token)) this.tokens.push(token);
    this.ballots[index] = ballot;
    this.frames[index] = frame;
    this.edits[index] = ballot.edits.at(frame, token);
    this.positions[index] = position;
    this.earlier[index] = this.latest[token]!;
    this.latest[token] = index + 1;
  }
}
