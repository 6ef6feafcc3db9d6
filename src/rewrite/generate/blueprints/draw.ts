/** Settles each type's role, form and names. What an earlier run wrote wins over what is asked for. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { qualifiersOf } from '../../../c/types/types.js';
import { type Role, type Roles, spellRole } from '../../../decide/roles/model.js';
import { suitsBase } from '../../../decide/roles/rules.js';
import type { Project } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';
import type { Switch } from '../blocks/switch.js';
import type { Blueprint, Blueprints } from './blueprint.js';
import { blockLeftInPlace, formProblems, scalarFormOf, wishFor } from './forms.js';
import { guardTest } from './guards.js';
import { kindOf } from '../kinds.js';
import { GENERATOR_NAMES, headerPath, PASTED, type SharedHeader } from '../macro-form/header.js';
import type { Style } from '../model.js';
import { isVariantOf, type Namer, type Names, usualName } from './names.js';
import type { Inventory, TrackedType } from '../typedefs/inventory.js';

/** Checks that each base suits its role, such as `handle`. A migrated type keeps the role that its block records. */
export function settleRoles({ types }: Inventory, asked: Roles, sources: Sources) {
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

/** The names that earlier runs gave. */
function recoveredNames(
  { name, blocks, invocations, library }: TrackedType,
  own: SharedHeader | undefined,
): Partial<Names> {
  const header = library?.header ?? own;
  const known: Record<string, string> = {};
  if (header && invocations.length > 0) {
    for (const kind of PASTED) known[kind] = usualName(name, kind, header.naming);
    known.field = header.field;
  }
  for (const { operations } of invocations) for (const [operation, { text }] of operations) known[operation] = text;
  return Object.assign(known, ...blocks.toReversed().map(({ names }) => names), library?.names) as Partial<Names>;
}

function namingOf(name: string, known: Partial<Names>, asked: Style['naming']): Style['naming'] {
  const sample = known.unwrap ?? known.add ?? known.eq;
  if (sample === undefined) return asked;
  if (known.wrap !== undefined && isVariantOf(known.wrap, usualName(name, 'wrap', 'stem'))) return 'stem';
  return sample.startsWith(`${name}_`) && !sample.startsWith(`value_${name}`) ? 'type-first' : 'operation-first';
}

const scalarObstacle = (scalar: Switch): string =>
  `${scalar.default ? '' : 'C++ includes it, and '}a macro cannot define the macros of the scalar form`;

/** Why `new_type` cannot declare the type, if it cannot. */
function macroObstacle(type: TrackedType, guarded: boolean, namer: Namer, style: Style, header?: SharedHeader) {
  if (style.roles?.has(type.name)) return 'it has a role';
  if (style.naming === 'stem') return 'a macro cannot take the suffix off a name';
  if (header && header.naming !== style.naming) return `the project's new_type macro is ${header.naming}`;
  if (guarded) return 'it is declared twice in one unit, and needs a guard';
  if (namer.isMacro(type.name)) return 'its name is also a macro';
  const pasted = PASTED.map((kind) => usualName(type.name, kind, style.naming));
  const taken = [...(header ? [] : GENERATOR_NAMES), ...pasted].find((name) => namer.isTaken(name));
  if (taken) return `the name ${taken} is taken`;
  const fits = type.weak.every(({ base, variants, kind, isExtension }) => {
    const isNumber = (kind === 'integer' || kind === 'floating') && !isExtension;
    return isNumber && base.simple !== undefined && base.qualifiers === '' && qualifiersOf(variants[0]!.type) === 0;
  });
  return fits ? undefined : 'its base is not a plainly spelled number';
}

export function drawBlueprints(
  project: Project,
  survey: Survey,
  inventory: Inventory,
  namer: Namer,
  style: Style,
  requested: (name: string) => boolean,
): Blueprints {
  const byName = new Map<string, Blueprint>();
  const notes: Diagnostic[] = [];
  const problems: Diagnostic[] = [];
  const needsGuard = guardTest(project, survey, namer.outsiders);
  let { header } = inventory;
  const recovered = new Map([...inventory.types.values()].map((type) => [type, recoveredNames(type, header)]));
  for (const known of recovered.values()) for (const name of Object.values(known)) namer.reserve(name);

  for (const [type, known] of recovered) {
    const { name, weak, blocks, isNew } = type;
    const guarded = needsGuard(type);
    const wish = wishFor(project, type, style, requested(name));
    const scalar = scalarFormOf(type, wish);
    problems.push(...formProblems(type, wish, survey.sources));
    const wantsMacro = isNew && weak.length > 0 && style.emit === 'macro';
    const obstacle =
      wantsMacro && (scalar ? scalarObstacle(scalar) : macroObstacle(type, guarded, namer, style, header));
    if (obstacle) {
      const place = survey.sources.place(weak[0]!.variants[0]!.nameToken);
      const message = `${name} is written as a block: ${obstacle}`;
      notes.push(diagnostic('block-instead-of-macro', message, place, { types: [name] }));
    }
    if (style.emit === 'header' && requested(name)) notes.push(...blockLeftInPlace(type, survey.sources));
    const asMacro = wantsMacro && !obstacle;
    const field = asMacro ? header?.field : type.typedefs.find(({ member }) => member !== undefined)?.member;
    const names = namer.namesOf(name, namingOf(name, known, style.naming), { field, ...known });
    const kinds = [
      ...[...weak, ...blocks].map(({ kind }) => kind),
      ...type.typedefs.flatMap((typedef) => kindOf(typedef.type) ?? []),
    ];
    byName.set(name, {
      ...type,
      names,
      switchable: scalar !== undefined,
      scalar,
      wish,
      role: style.roles?.get(name),
      asMacro,
      inOwnHeader: style.emit === 'header',
      guarded,
      kinds: new Set(kinds),
    });
  }

  const users = [...byName.values()].flatMap(({ asMacro, weak }) => (asMacro ? weak : []));
  const files = users.map(({ declaration }) => declaration.file);
  if (files.length > 0)
    header ??= { path: headerPath(project, survey.sources, files), naming: style.naming, field: namer.field() };
  return { byName, header, notes, problems };
}
