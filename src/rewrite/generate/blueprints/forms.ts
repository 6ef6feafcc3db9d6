/** Settles whether a type has a scalar form, and what chooses it. */
import { basename } from 'node:path';
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { cxxUsersOf } from '../../../project/builds/cxx-units.js';
import { isSource } from '../../../project/files/languages.js';
import type { Project, SourceFile } from '../../../project/model.js';
import { laterSwitch, newSwitch, type Switch, type Wish } from '../blocks/switch.js';
import type { Style } from '../model.js';
import type { TrackedType } from '../typedefs/inventory.js';

/** A C file that is compiled as C++ is migrated like any other, so it can do with the struct. */
function isReadByCxx(project: Project, paths: readonly string[]): boolean {
  const users = new Set(paths.flatMap((path) => cxxUsersOf(project, path)));
  return users.size > project.files.filter((path) => users.has(path)).length;
}

/** A header may be included by C++ that is not part of the project. */
export const mayBeReadByCxx = (project: Project, { path }: SourceFile): boolean =>
  !isSource(path) || cxxUsersOf(project, path).length > 0;

/** A type that is tracked only because it has a block is asked for nothing. */
export function wishFor(project: Project, type: TrackedType, style: Style, isRequested: boolean): Wish {
  const files = [...type.weak.map(({ declaration }) => declaration.file), ...type.blocks.map(({ file }) => file)];
  const cxx = isReadByCxx(
    project,
    files.map(({ path }) => path),
  );
  if (type.isNew)
    return { default: style.default ?? (style.inParts ? 'scalar' : undefined), switchable: style.switchable, cxx };
  const isAsked = isRequested && !style.inParts;
  return { default: isAsked ? style.default : undefined, switchable: isAsked && style.switchable, cxx };
}

/** The uses of a type are shared by all its blocks, so it has a scalar form only if each of them has. */
export function scalarFormOf({ isNew, blocks, library }: TrackedType, wish: Wish): Switch | undefined {
  if (isNew) return newSwitch(wish);
  const own = blocks.every(({ scalar }) => scalar) ? blocks[0]?.scalar : undefined;
  return own && !library ? laterSwitch(own, wish) : own;
}

/** The uses of a type that was migrated as a struct alone for C are written with `.value` and braces. */
export function formProblems(type: TrackedType, wish: Wish, sources: Sources): Diagnostic[] {
  const form = scalarFormOf(type, wish)?.default;
  if (wish.default ? form === wish.default : form || !wish.switchable) return [];
  const { name, typedefs, library } = type;
  const isRefused = wish.default === 'scalar' && !library;
  const state = library ? 'has its block in a library' : 'is already migrated without a scalar form for C';
  const option = wish.default ? `--default ${wish.default}` : '--switchable';
  const outcome =
    wish.default === 'struct' && !form ? 'it is a struct, but not switchable' : `${option} cannot take effect`;
  const more = { types: [name], severity: isRefused ? 'error' : 'warning' } as const;
  return [diagnostic('form-kept', `${name} ${state}, so ${outcome}`, sources.place(typedefs[0]!.nameToken), more)];
}

/** `--emit header` moves no block that an earlier run wrote. A header that it made is named after the type. */
export function blockLeftInPlace({ name, blocks, invocations, typedefs }: TrackedType, sources: Sources): Diagnostic[] {
  const stem = name.replace(/\W/g, '_');
  if (![...blocks, ...invocations].some(({ file }) => file.owned && !basename(file.path).startsWith(stem))) return [];
  const message = `the block of ${name} stays in place: the type is already migrated, so --emit header has no effect`;
  return [diagnostic('block-instead-of-header', message, sources.place(typedefs[0]!.nameToken), { types: [name] })];
}
