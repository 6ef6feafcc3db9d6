/** Compares what each use of a source token wants done to it. */
import type { Site } from '../check/syntax.js';
import type { ArgumentFrame, BodyFrame, Frame, SourceToken } from '../preprocess/provenance.js';
import { hostOf } from '../preprocess/provenance.js';
import type { Decisions } from './decisions.js';
import type { SiteEditor } from './editor.js';
import type { Patch } from './patch.js';

/** A site, with every source token that it makes use of. */
export class Ballot {
  readonly tokens: SourceToken[] = [];
  readonly frames: Frame[] = [];
  readonly positions: number[] = [];
  readonly expansions: BodyFrame[] = [];
  readonly arguments: ArgumentFrame[] = [];
  /** The edits of the latest round. */
  editor!: SiteEditor;

  constructor(readonly site: Site) {
    const { offset, frames, sources } = site.excerpt;
    for (let at = site.first; at <= site.last; at++) {
      let frame = frames[at - offset]!;
      this.add(sources[at - offset]!, frame, at);
      for (; frame.kind !== 'file' && (frame.first === at || at === site.first); frame = frame.parent) {
        if (frame.kind === 'body') this.expansions.push(frame);
        else this.arguments.push(frame);
        this.add(frame.siteFirst, frame.parent, at);
        if (frame.siteLast !== frame.siteFirst) this.add(frame.siteLast, frame.parent, at);
      }
    }
  }

  private add(token: SourceToken, frame: Frame, position: number): void {
    this.tokens.push(token);
    this.frames.push(frame);
    this.positions.push(position);
  }
}

export interface Vote {
  readonly ballot: Ballot;
  readonly frame: Frame;
  readonly position: number;
  readonly patch: Patch | undefined;
}

export const signatureOf = (vote: Vote | undefined): string => vote?.patch?.signature ?? '';

/** The expansions that begin at the token voted on, outermost first. */
export function expansionsAt({
  frame,
  position,
  ballot: {
    site: { excerpt },
  },
}: Vote): BodyFrame[] {
  const found = [];
  for (
    let inner = excerpt.frames[position - excerpt.offset]!;
    inner !== frame && inner.kind !== 'file';
    inner = inner.parent
  )
    if (inner.kind === 'body') found.push(inner);
  return found.reverse();
}

/** The votes on every token that some use wants changed. */
export function tally(ballots: readonly Ballot[], tokenCount: number): Map<SourceToken, Vote[]> {
  const edited = new Uint8Array(tokenCount);
  for (const { editor } of ballots)
    for (const patches of editor.patches.values()) for (const token of patches.keys()) edited[token] = 1;
  const votes = new Map<SourceToken, Vote[]>();
  for (const ballot of ballots) {
    const { tokens, frames, positions, editor } = ballot;
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i]!;
      if (!edited[token]) continue;
      const frame = frames[i]!;
      const patch = editor.patches.get(frame)?.get(token);
      const vote = { ballot, frame, position: positions[i]!, patch };
      const cast = votes.get(token);
      if (cast) cast.push(vote);
      else votes.set(token, [vote]);
    }
  }
  return votes;
}

/** Whether code with no use for the type needs the token left as it is. */
export function mustStay(token: SourceToken, frame: Frame, decisions: Decisions): boolean {
  const host = hostOf(frame);
  return decisions.survey.isPlain(token) || (host.kind === 'body' && decisions.servesUnseenCode(host.macro));
}

export function isDisputed(token: SourceToken, votes: readonly Vote[], decisions: Decisions): boolean {
  const { patch, frame } = votes.find((vote) => vote.patch?.isEmpty === false) ?? votes[0]!;
  return (
    patch?.isEmpty === false && (votes.some((vote) => !patch.equals(vote.patch)) || mustStay(token, frame, decisions))
  );
}
