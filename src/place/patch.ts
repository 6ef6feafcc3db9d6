import type { Purpose } from '../../codemods/support/model.js';

/** What happens to one source token, in one use of its text. */
export class Patch {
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
  readonly purposes: Purpose[] = [];

  /** For a macro's name: the copy to invoke, and the arguments that it takes before the others. */
  redirect: { readonly name: string; readonly arguments: string } | undefined;

  get signature(): string {
    const { closing, before, text, after, opening, spacing, redirect } = this;
    if (!closing && !before && text === undefined && !after && !opening && !redirect) return '';
    return `${closing}\0${before}\0${text ?? '\x01'}\0${after}\0${opening}\0${spacing}\0${redirect?.name}\0${redirect?.arguments}`;
  }
}
