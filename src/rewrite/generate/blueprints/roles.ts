/** Settles each type's role, such as `handle` or `quantity`, and checks that its base suits it. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { type Role, type Roles, spellRole } from '../../../decide/roles/model.js';
import { suitsBase } from '../../../decide/roles/rules.js';
import type { Inventory } from '../typedefs/inventory.js';

/** A type that is migrated keeps the role that its block records, whatever is asked. */
export function settleRoles(
  { types }: Inventory,
  asked: Roles,
  sources: Sources,
): { roles: Roles; problems: Diagnostic[] } {
  const roles = new Map<string, Role>();
  const problems: Diagnostic[] = [];
  for (const { name, blocks, isNew, typedefs } of types.values()) {
    const report = (id: 'unusable-role' | 'role-kept', message: string): void =>
      void problems.push(diagnostic(id, message, sources.place(typedefs[0]!.nameToken), { types: [name] }));
    const wanted = asked.get(name);
    const role = isNew ? wanted : blocks[0]?.role;
    if (role) roles.set(name, role);
    if (!wanted) continue;
    const difference = wanted.kind === 'point' ? types.get(wanted.difference) : undefined;
    if (!isNew) {
      if (!role || spellRole(role) !== spellRole(wanted))
        report('role-kept', `${name} is already migrated with ${role ? `the role ${spellRole(role)}` : 'no role'}`);
    } else if (!typedefs.every((typedef) => typedef.type.kind === 'unknown' || suitsBase(wanted, typedef)))
      report('unusable-role', `the base of ${name} does not suit the role ${wanted.kind}`);
    else if (wanted.kind === 'point' && (!difference || difference.name === name))
      report('unusable-role', `${name} needs ${wanted.difference} to be another type that is migrated too`);
    else if (difference && !suitsBase({ kind: 'quantity' }, difference.typedefs[0]!))
      report('unusable-role', `${name} cannot differ by ${difference.name}, which is no number`);
  }
  return { roles, problems };
}
