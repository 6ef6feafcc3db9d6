/** Settles each type's form and names. What an earlier run wrote wins over the style that is asked for. */
import type { Affixes, Spelling } from '../../../codemods/support/spelling.js';
import { qualifiersOf } from '../../c/types/types.js';
import type { Role } from '../../decide/roles/model.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { Project } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { baseOf } from './base.js';
import type { Inventory, TrackedType } from './inventory.js';
import { allows, type BaseKind, kindOf } from './kinds.js';
import { GENERATOR_NAMES, headerPath, PASTED, type SharedHeader } from './macro.js';
import type { Style } from './model.js';
import { isVariantOf, type Namer, type Names, usualName } from './names.js';
import { roleHas } from './roles.js';

export interface Blueprint extends TrackedType {
  readonly names: Names;
  readonly switchable: boolean;
  readonly role: Role | undefined;
  /** Whether its weak declarations become `new_type` lines. */
  readonly asMacro: boolean;
  /** Over all its declarations and configurations. */
  readonly kinds: ReadonlySet<BaseKind>;
}

export interface Plans {
  readonly byName: ReadonlyMap<string, Blueprint>;
  readonly header: SharedHeader | undefined;
  readonly notes: readonly Diagnostic[];
}

function recoveredNames({ name, blocks, invocations }: TrackedType, header: SharedHeader | undefined): Partial<Names> {
  const known: Record<string, string> = {};
  if (header && invocations.length > 0) {
    for (const role of PASTED) known[role] = usualName(name, role, header.naming);
    known.field = header.field;
  }
  for (const { operations } of invocations) for (const [operation, { text }] of operations) known[operation] = text;
  return Object.assign(known, ...blocks.toReversed().map(({ names }) => names)) as Partial<Names>;
}

function namingOf(name: string, known: Partial<Names>, asked: Style['naming']): Style['naming'] {
  const sample = known.unwrap ?? known.add ?? known.eq;
  if (sample === undefined) return asked;
  if (known.wrap !== undefined && isVariantOf(known.wrap, usualName(name, 'wrap', 'stem'))) return 'stem';
  return sample.startsWith(`${name}_`) && !sample.startsWith(`value_${name}`) ? 'type-first' : 'operation-first';
}

/** Why `new_type` cannot declare the type, if it cannot. */
function macroObstacle(
  type: TrackedType,
  survey: Survey,
  namer: Namer,
  style: Style,
  header?: SharedHeader,
): string | undefined {
  if (style.switchable) return 'a macro cannot define the macros of the scalar form';
  if (style.roles?.has(type.name)) return 'it has a role';
  if (style.naming === 'stem') return 'a macro cannot take the suffix off a name';
  if (header && header.naming !== style.naming) return `the project's new_type macro is ${header.naming}`;
  if (survey.redeclared.has(type.name)) return 'it is declared twice in one unit, and needs a guard';
  if (namer.isMacro(type.name)) return 'its name is also a macro';
  const wanted = [
    ...(header ? [] : GENERATOR_NAMES),
    ...PASTED.map((role) => usualName(type.name, role, style.naming)),
  ];
  const taken = wanted.find((name) => namer.isTaken(name));
  if (taken) return `the name ${taken} is taken`;
  const fits = type.weak.every(({ declaration, variants, kind, isExtension }) => {
    const base = baseOf(survey.sources, declaration, variants[0]!, ({ name }) => name);
    const isNumber = (kind === 'integer' || kind === 'floating') && !isExtension;
    return isNumber && base?.simple !== undefined && base.qualifiers === '' && qualifiersOf(variants[0]!.type) === 0;
  });
  return fits ? undefined : 'its base is not a plainly spelled number';
}

export function makePlans(project: Project, survey: Survey, inventory: Inventory, namer: Namer, style: Style): Plans {
  const byName = new Map<string, Blueprint>();
  const notes: Diagnostic[] = [];
  const types = [...inventory.types.values()];
  const recovered = new Map(types.map((type) => [type, recoveredNames(type, inventory.header)]));
  for (const known of recovered.values()) for (const name of Object.values(known)) namer.reserve(name);
  for (const [{ name }, known] of recovered) namer.noticeNamesOf(name, namingOf(name, known, style.naming));
  if (style.emit === 'macro') namer.notice('new_', GENERATOR_NAMES);

  for (const [type, known] of recovered) {
    const { name, weak, blocks, invocations } = type;
    const isNew = blocks.length === 0 && invocations.length === 0;
    let asMacro = false;
    if (isNew && weak.length > 0 && style.emit === 'macro') {
      const obstacle = macroObstacle(type, survey, namer, style, inventory.header);
      const place = survey.sources.place(weak[0]!.variants[0]!.nameToken);
      if (obstacle)
        notes.push(
          diagnostic('block-instead-of-macro', `${name} is written as a block: ${obstacle}`, place, { types: [name] }),
        );
      asMacro = obstacle === undefined;
    }
    const field = asMacro ? inventory.header?.field : type.typedefs.find(({ member }) => member !== undefined)?.member;
    const names = namer.namesOf(name, namingOf(name, known, style.naming), { field, ...known });
    const kinds = [
      ...[...weak, ...blocks].map(({ kind }) => kind),
      ...type.typedefs.flatMap((typedef) => kindOf(typedef.type) ?? []),
    ];
    const switchable = isNew ? style.switchable : blocks.length > 0 && blocks.every(({ parts }) => parts.has('switch'));
    byName.set(name, { ...type, names, switchable, role: style.roles?.get(name), asMacro, kinds: new Set(kinds) });
  }

  const users = [...byName.values()]
    .filter(({ asMacro }) => asMacro)
    .flatMap(({ weak }) => weak.map(({ declaration }) => declaration.file));
  const header =
    inventory.header ??
    (users.length > 0 ? { path: headerPath(project, users), naming: style.naming, field: namer.field() } : undefined);
  return { byName, header, notes };
}

/** The plan of the type by which two points differ. */
export const differenceOf = ({ role }: Blueprint, { byName }: Plans): Blueprint | undefined =>
  role?.kind === 'point' ? byName.get(role.difference) : undefined;

export function spellingOf(plan: Blueprint, plans: Plans, style: Style): Spelling {
  const { names, switchable, kinds, role } = plan;
  const difference = differenceOf(plan, plans)?.typedefs[0];
  const call = (name: string): Affixes => ({ before: `${name}(`, after: ')' });
  const between = { before: `${names.open} `, after: ` ${names.close}` };
  const affixes = switchable
    ? {
        member: call(names.member),
        initialiser: kinds.has('array') || kinds.has('record') ? between : call(names.initialiser),
        literal: kinds.has('array') ? { ...between, before: `(${names.type})${between.before}` } : call(names.literal),
      }
    : {
        member: { before: '', after: `.${names.field}` },
        initialiser: { before: '{ ', after: ' }' },
        literal: { before: `(${names.type}){ `, after: ' }' },
      };
  return {
    wrap: names.wrap,
    unwrap: names.unwrap,
    raw: names.raw,
    memberName: names.field,
    readsMember: style.unwrap === 'member',
    switchable,
    operation: (operation) =>
      roleHas(role, operation) && [...kinds].every((kind) => allows(kind, operation)) ? names[operation] : undefined,
    scale: role?.kind === 'quantity' ? names.scale : undefined,
    point: difference && { difference, add: names.add, sub: names.sub, diff: names.diff },
    ...affixes,
  };
}
