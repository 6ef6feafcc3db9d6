import type { Purpose } from '../../../codemods/support/model.js';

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

  /** Whether several tokens have it, so that it must be copied before it is changed. */
  shared = false;

  get isEmpty(): boolean {
    return !this.closing && !this.before && this.text === undefined && !this.after && !this.opening && !this.redirect;
  }

  /** Equal for patches that do the same. */
  get signature(): string {
    const { closing, before, text, after, opening, spacing, redirect } = this;
    return this.isEmpty
      ? ''
      : [closing, before, text ?? '\x01', after, opening, spacing, redirect?.name, redirect?.arguments].join('\0');
  }

  hasPurposesOf({ purposes }: TokenEdit): boolean {
    const isSame = ({ kind, type, slot }: Purpose, i: number): boolean =>
      kind === purposes[i]!.kind && type === purposes[i]!.type && slot === purposes[i]!.slot;
    return this.purposes.length === purposes.length && this.purposes.every(isSame);
  }

  equals(other: TokenEdit | undefined): boolean {
    if (!other) return this.isEmpty;
    return (
      this.before === other.before &&
      this.text === other.text &&
      this.after === other.after &&
      this.spacing === other.spacing &&
      this.closing === other.closing &&
      this.opening === other.opening &&
      this.redirect?.name === other.redirect?.name &&
      this.redirect?.arguments === other.redirect?.arguments
    );
  }
}
