/** Works out what the rewritten code needs of a type's block, whether that block is new or exists already. */
import { extname } from 'node:path';
import { IDIOMS, OPERATIONS } from '../../../../codemods/support/spelling.js';
import type { Project, SourceFile } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';
import { type Blueprint, type Blueprints, differenceOf } from '../blueprints/blueprint.js';
import { allows, allowsIdiom, type BaseKind } from '../kinds.js';
import type { Needs } from '../model.js';
import type { Locals } from '../blueprints/names.js';

/** What every step that makes edits is given. */
export interface Declaring {
  readonly project: Project;
  readonly survey: Survey;
  readonly blueprints: Blueprints;
  readonly locals: Locals;
  readonly needs: Needs;
}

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
    mayAlias: needs.mayAlias.has(name),
    guarded,
    inMainFile: extname(file.path) !== '.h',
  };
}
