/** Edits as values: what one site wants done to each source token that it uses. */
import type { Purpose } from '../../../codemods/support/model.js';
import type { Frame, SourceToken } from '../../c/lex/provenance.js';
import type { Span } from '../../c/syntax/syntax.js';

const NONE: readonly Purpose[] = [];

/** What happens to one source token, in one use of its text. */
export class TokenEdit {
  /** Closes an expression that ended before the `#endif` above this token. */
  closing = '';
  before = '';
  /** Replaces the token. */
  text: string | undefined;
  after = '';
  /** Opens an expression that starts after the `#if` below this token. */
  opening = '';
  /** Which spaces on the same line go with it. `comma` makes the spacing that of a comma. */
  spacing: 'kept' | 'trim-before' | 'trim-after' | 'comma' = 'kept';
  purposes: readonly Purpose[] = NONE;

  /** For a macro's name: the copy to invoke, and the arguments that it takes before the others. */
  redirect: { readonly name: string; readonly arguments: string } | undefined;

  /** Set if several tokens have this one object, which must then be copied before it is changed. */
  shared = false;

  get isEmpty(): boolean {
    return !this.closing && !this.before && this.text === undefined && !this.after && !this.opening && !this.redirect;
  }

  /** A key that is equal for edits that do the same. */
  get signature(): string {
    const { closing, before, text, after, opening, spacing, redirect } = this;
    if (this.isEmpty) return '';
    const copy = redirect ? `${redirect.name}(${redirect.arguments}` : '';
    return `${closing}\0${before}\0${text ?? '\x01'}\0${after}\0${opening}\0${spacing}\0${copy}`;
  }

  hasPurposesOf({ purposes }: TokenEdit): boolean {
    const isSame = ({ kind, type, slot }: Purpose, i: number): boolean =>
      kind === purposes[i]!.kind && type === purposes[i]!.type && slot === purposes[i]!.slot;
    return this.purposes.length === purposes.length && this.purposes.every(isSame);
  }
}

/** The edit with some of its fields set otherwise, as a new object. */
export const amended = (edit: TokenEdit | undefined, changes: Partial<TokenEdit>): TokenEdit =>
  Object.assign(new TokenEdit(), edit, changes);

/** An edit for which there is no text that we may change, or whose text holds the `obstacle`. */
export interface Unplaced {
  readonly span: Span;
  readonly purpose: Purpose;
  readonly obstacle?: string | undefined;
}

export class SiteEdits {
  /** A macro's token has an edit for each expansion, and an argument's for each use of the parameter. */
  readonly byFrame = new Map<Frame, Map<SourceToken, TokenEdit>>();
  /** The constructs that are only counted for the summary. */
  readonly notes = new Map<SourceToken, Purpose>();
  readonly comments = new Map<SourceToken, string>();
  readonly unplaced: Unplaced[] = [];
  /** The edited tokens that expand to nothing, and so would otherwise have no vote. */
  readonly vanished: { frame: Frame; token: SourceToken; position: number }[] = [];
  /** The macros that would be edited otherwise if they became generic. */
  readonly consulted = new Set<string>();

  at(frame: Frame, token: SourceToken): TokenEdit | undefined {
    return this.byFrame.get(frame)?.get(token);
  }

  in(frame: Frame): TokenEdit[] {
    return [...(this.byFrame.get(frame)?.values() ?? [])];
  }

  /** The token's edit, to be added to. */
  open(frame: Frame, token: SourceToken, purpose?: Purpose): TokenEdit {
    let edits = this.byFrame.get(frame);
    if (!edits) this.byFrame.set(frame, (edits = new Map<SourceToken, TokenEdit>()));
    let edit = edits.get(token);
    if (!edit) edits.set(token, (edit = new TokenEdit()));
    else if (edit.shared) edits.set(token, (edit = amended(edit, { shared: false })));
    if (purpose) edit.purposes = edit.purposes.concat(purpose);
    return edit;
  }
}
