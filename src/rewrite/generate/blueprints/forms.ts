/** Settles whether a type has a scalar form, and what chooses it. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { cxxUsersOf } from '../../../project/builds/cxx-units.js';
import type { Project } from '../../../project/model.js';
import { laterSwitch, newSwitch, type Switch, type Wish } from '../blocks/switch.js';
import type { Style } from '../model.js';
import type { TrackedType } from '../typedefs/inventory.js';

/** A C file that is compiled as C++ is migrated like any other, so it can do with the struct. */
function isReadByCxx(project: Project, paths: readonly string[]): boolean {
  const users = new Set(paths.flatMap((path) => cxxUsersOf(project, path)));
  return users.size > project.files.filter((path) => users.has(path)).length;
}

/** A type that is tracked only because it has a block, or that belongs to a library, is asked for nothing. */
export function wishFor(project: Project, type: TrackedType, style: Style, isRequested: boolean): Wish {
  const files = [...type.weak.map(({ declaration }) => declaration.file), ...type.blocks.map(({ file }) => file)];
  const cxx = isReadByCxx(
    project,
    files.map(({ path }) => path),
  );
  if (type.isNew)
    return { default: style.default ?? (style.inParts ? 'scalar' : undefined), switchable: style.switchable, cxx };
  const isAsked = isRequested && !style.inParts && type.typedefs.some(({ owned }) => owned);
  return { default: isAsked ? style.default : undefined, switchable: isAsked && style.switchable, cxx };
}

/** The uses of a type are shared by all its blocks, so it has a scalar form only if each of them has. */
export function scalarFormOf({ isNew, blocks }: TrackedType, wish: Wish): Switch | undefined {
  if (isNew) return newSwitch(wish);
  const own = blocks.every(({ scalar }) => scalar) ? blocks[0]?.scalar : undefined;
  return own && laterSwitch(own, wish);
}

/** The uses of a type that was migrated as a struct alone are written with `.value` and braces. */
export function formProblems(type: TrackedType, wish: Wish, sources: Sources): Diagnostic[] {
  if (scalarFormOf(type, wish) || !(wish.switchable || wish.default)) return [];
  const { name, typedefs } = type;
  const isRefused = wish.default === 'scalar';
  const outcome = isRefused ? '--default scalar cannot take effect' : 'it does not become switchable';
  const message = `${name} is already migrated without a scalar form, so ${outcome}`;
  const place = sources.place(typedefs[0]!.nameToken);
  return [diagnostic('form-kept', message, place, { types: [name], severity: isRefused ? 'error' : 'warning' })];
}
