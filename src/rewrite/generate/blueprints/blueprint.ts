/** A blueprint holds what is settled about a type before the codemods run: its form and its names. */
import type { Diagnostic } from '../../../base/diagnostics/index.js';
import type { Role } from '../../../decide/roles/model.js';
import type { Switch, Wish } from '../blocks/switch.js';
import type { BaseKind } from '../kinds.js';
import type { SharedHeader } from '../macro-form/header.js';
import type { Names } from './names.js';
import type { TrackedType } from '../typedefs/inventory.js';

export interface Blueprint extends TrackedType {
  readonly names: Names;
  /** Whether it has a scalar form, and what chooses that. */
  readonly switchable: boolean;
  readonly scalar: Switch | undefined;
  readonly wish: Wish;
  readonly role: Role | undefined;
  /** Whether its weak declarations become `new_type` lines. */
  readonly asMacro: boolean;
  /** Whether each of its new blocks is to have a header of its own. */
  readonly inOwnHeader: boolean;
  /** Whether one unit may meet its block twice. */
  readonly guarded: boolean;
  /** Over all its declarations and configurations. */
  readonly kinds: ReadonlySet<BaseKind>;
}

export interface Blueprints {
  readonly byName: ReadonlyMap<string, Blueprint>;
  readonly header: SharedHeader | undefined;
  readonly notes: readonly Diagnostic[];
  /** The types that cannot have the form that was asked for. */
  readonly problems: readonly Diagnostic[];
}

/** For a point, the type by which two points differ. */
export const differenceOf = ({ role }: Blueprint, { byName }: Blueprints): Blueprint | undefined =>
  role?.kind === 'point' ? byName.get(role.difference) : undefined;
