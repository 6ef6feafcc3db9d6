/** Works out what the rewritten code needs of a type's block, whether that block is new or exists already. */
import { extname } from 'node:path';
import { IDIOMS, OPERATIONS } from '../../../../codemods/support/spelling.js';
import { cached } from '../../../base/collections.js';
import type { Project, SourceFile, TextEdit } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';
import { type Blueprint, type Blueprints, differenceOf } from '../blueprints/blueprint.js';
import { mayBeReadByCxx } from '../blueprints/forms.js';
import { allows, allowsIdiom, type BaseKind } from '../kinds.js';
import type { Needs } from '../model.js';
import type { Locals, NameKind } from '../blueprints/names.js';
import { wordsOf } from '../text.js';

/** What every step that makes edits is given. */
export interface Declaring {
  readonly project: Project;
  readonly survey: Survey;
  readonly blueprints: Blueprints;
  readonly locals: Locals;
  readonly needs: Needs;
  readonly isUsedInCxx: (name: string) => boolean;
}

/** Gives a test of whether text that C++ may read spells a name, now or after `edits`. */
export function cxxUseTest(project: Project, { sources, isGenerated }: Survey, edits: readonly TextEdit[]) {
  const known = new Map<SourceFile, boolean>();
  const isShared = (file: SourceFile): boolean => cached(known, file, () => mayBeReadByCxx(project, file));
  let written: Set<string> | undefined;
  return (name: string): boolean =>
    (written ??= wordsOf(edits.filter(({ file }) => isShared(file)))).has(name) ||
    sources.occurrencesOf(name).some((token) => isShared(sources.file(token)) && !isGenerated(token));
}

const warnsOfUselessCasts = (project: Project): boolean =>
  project.cxxUnits().some(({ unit }) => unit.options.flags.some((flag) => /^-W(error=)?useless-cast$/.test(flag)));

/** The fields of a `Block` that do not depend on how its typedef is written. */
export function neededBlock(declaring: Declaring, blueprint: Blueprint, kind: BaseKind, file: SourceFile) {
  const { blueprints, locals, needs } = declaring;
  const { name, names, role, guarded } = blueprint;
  return {
    names,
    locals,
    kind,
    role,
    difference: differenceOf(blueprint, blueprints)?.names,
    operations: new Set(OPERATIONS.filter((each) => allows(kind, role, each) && needs.names.has(names[each]))),
    idioms: IDIOMS.filter((each) => allowsIdiom(kind, role, each) && needs.names.has(names[each])),
    raw: needs.names.has(names.raw),
    typed: needs.names.has(names.typed),
    isUsedInCxx: (each: NameKind) => declaring.isUsedInCxx(names[each]),
    warnsOfUselessCasts: blueprint.scalar?.cxx === true && warnsOfUselessCasts(declaring.project),
    mayAlias: needs.mayAlias.has(name),
    inherited: [],
    guarded,
    inMainFile: extname(file.path) !== '.h',
  };
}
