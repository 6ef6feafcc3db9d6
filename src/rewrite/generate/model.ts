/** What the generator is asked for. */
import type { Slot } from '../../c/types/slot.js';
import type { Roles } from '../../decide/roles/model.js';
import type { TextEdit } from '../../project/model.js';

export interface Style {
  /** `add_ticks_t`, `ticks_t_add` or `ticks_add`. */
  readonly naming: 'operation-first' | 'type-first' | 'stem';
  readonly unwrap: 'call' | 'member';
  readonly emit: 'block' | 'header' | 'macro';
  readonly switchable: boolean;
  /** The form of a switchable type unless a macro chooses the other. If absent, a block keeps its own, and a new one is a struct. */
  readonly default?: 'scalar' | 'struct' | undefined;
  /** With `--only`: a new type is a scalar unless `default` says otherwise, and an existing block keeps its form. */
  readonly inParts?: boolean;
  readonly roles?: Roles;
}

/** What the rewritten code needs of a type's block. */
export interface Needs {
  /** Every identifier in the text that the codemods wrote. */
  readonly names: ReadonlySet<string>;
  /** The types whose objects may be reached through a pointer to another type. */
  readonly mayAlias: ReadonlySet<string>;
  /** Whether a declaration keeps its base type. */
  isRaw?(slot: Slot): boolean;
  /** The edits to use sites. Those inside a declaration that gets a block are folded into it. */
  readonly edits?: readonly TextEdit[];
}
