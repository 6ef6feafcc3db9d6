import type { Definition } from '../../c/lex/definition.js';
import type { Directive } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { HasRead } from '../passes/pass.js';
import type { OtherBuild } from '../relevance/pruning.js';

/**
 * Something to read. An `argument` was dropped by a macro, and a `base` may give a tracked type another base. A
 * `variation` is worth nothing unless one configuration has all its tokens.
 */
export interface Goal {
  /** The same whenever the same goal is found again. */
  readonly key: string;
  /** The tokens that a pass must come to. The first is the subject. */
  readonly tokens: readonly SourceToken[];
  /** The `#endif` of a conditional of which the pass must take no arm. */
  readonly omits?: Directive | undefined;
  /** Further tokens whose statements must be read, wherever the pass comes to them. */
  readonly within?: readonly SourceToken[];
  /** The names whose users must be read again. */
  readonly affects?: readonly Sym[];
  /** As in `Revisit`. */
  readonly locals?: readonly Sym[];
  readonly build?: OtherBuild;
  /** The macros that must be undefined, as `NDEBUG` must for an `assert`. */
  readonly undefine?: readonly Sym[];
  /** A definition from a header that the job does not include, which takes the place of the job's own. */
  readonly lent?: Definition;
  readonly kind: 'argument' | 'code' | 'variation' | 'base';
  /** Set if it only changes the type or value of plain operands. That is not worth exploring on another platform. */
  readonly slight?: boolean;
  /** Called after a pass that was meant for it. */
  reached(hasRead: HasRead): boolean;
  /** The words that its text uses as types or specifiers. A pin would make one a number, as in `typedef BASE id;`. */
  readonly specifiers?: readonly Sym[];
}
