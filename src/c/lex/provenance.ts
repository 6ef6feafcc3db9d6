/**
 * Where each preprocessed token came from.
 *
 * The output of preprocessing is a tree of frames. Each frame covers a run of output tokens, and stands
 * for a run of source tokens (its site) in its parent's text. With
 *
 *     #define A(x) B(x + 1)
 *     #define B(y) (y * 2)
 *     A(t)
 *
 * `t` lies in: file > body of A (site `A(t)`) > body of B (site `B(x + 1)`) > argument (site `y`, text
 * `x + 1`) > argument (site `x`, text `t`). A macro used inside an argument is a child of that argument.
 */
import type { SourceFile } from '../../project/model.js';
import type { Definition } from './definition.js';
import type { SourceStore } from './sources.js';

/**
 * A token as spelled in a file, numbered across the whole run. The tokens of one file have consecutive
 * numbers, those of directives and skipped arms included.
 */
export type SourceToken = number;

/**
 * Greater than any token or position. It is not `Infinity`, since one such value in a field named `first` makes V8
 * store that field of other objects as a float too, which slows the whole run and takes more memory.
 */
export const AFTER_ALL = 0x3fff_ffff;

/** The spelling of a token, interned. */
export type Sym = number;

/** What the later stages know of a `#define`. */
export type Macro = Readonly<Definition>;

interface FrameBase {
  /** The first and last output token, clipped to the excerpt. */
  readonly first: number;
  readonly last: number;
}

export interface FileFrame extends FrameBase {
  readonly kind: 'file';
  readonly file: SourceFile;
  /** Numbers this inclusion of the file, across the whole run. */
  readonly instance: number;
  /** The `#` of the `#include`; undefined for the main file and forced includes. */
  readonly includedAt: SourceToken | undefined;
}

export interface BodyFrame extends FrameBase {
  readonly kind: 'body';
  readonly parent: Frame;
  /** The invocation in the parent's text, from the name (or what produced it) to the closing parenthesis. */
  readonly siteFirst: SourceToken;
  readonly siteLast: SourceToken;
  readonly macro: Macro;
  /** Numbers this expansion, across the whole run. */
  readonly instance: number;
  /** Where the invoking name is spelled, and the inclusion or expansion of that text; undefined if pasted. */
  readonly name: { readonly token: SourceToken; readonly instance: number } | undefined;
}

export interface ArgumentFrame extends FrameBase {
  readonly kind: 'argument';
  readonly parent: Frame;
  /** Both are the parameter, in the body of `expansion.macro`. */
  readonly siteFirst: SourceToken;
  readonly siteLast: SourceToken;
  readonly expansion: BodyFrame;
  readonly parameter: number;
}

export type Frame = FileFrame | BodyFrame | ArgumentFrame;

/**
 * A run of output tokens with their provenance, which outlives its unit. It has one more token at each
 * end than was asked for, where there is one, so a clipped frame never seems to fit a construct exactly.
 */
export interface Excerpt {
  /** The output position of element 0. */
  readonly offset: number;
  readonly syms: Int32Array;
  /** Where each is spelled in its frame's text; for a made token, the `##`, the `#`, or `__LINE__` itself. */
  readonly sources: Int32Array;
  /** The innermost frame of each. */
  readonly frames: readonly Frame[];
}

export type Sources = SourceStore;

/** Returned past the last token. */
export const END: Sym = 0;

/** The inclusion or expansion in whose text a frame's tokens are spelled. */
export function hostOf(frame: Frame): FileFrame | BodyFrame {
  while (frame.kind === 'argument') frame = frame.expansion.parent;
  return frame;
}

/** The token of file text that is nearest to an output token. */
export function visibleToken({ frames, sources, offset }: Excerpt, at: number): SourceToken {
  let token = sources[at - offset]!;
  for (let host = hostOf(frames[at - offset]!); host.kind === 'body'; host = hostOf(host.parent))
    token = host.siteFirst;
  return token;
}

/** A macro's body as text, with its parameters numbered, so that their names make no difference. */
export function spellingOf({ bodyStart, bodyEnd, parameters }: Macro, sources: Sources): string {
  const words = [];
  for (let token = bodyStart; token < bodyEnd; token++) {
    const text = sources.text(token);
    words.push(parameters?.includes(text) ? `#${parameters.indexOf(text)}` : text);
  }
  return words.join(' ');
}
