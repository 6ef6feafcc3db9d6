/**
 * Generates the block that takes the place of a typedef, and owns every generated name.
 *
 *     typedef int T;      typedef struct { int value; } T;
 *                         STRONGIFY_INLINE T T_(int v) { … }
 *                         STRONGIFY_INLINE T add_T(T a, T b) { … }
 *
 * It works in two steps. The codemods need the names first, and what a block holds depends on what they then write.
 */
import type { Spelling } from '../../../codemods/support/spelling.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Typedef } from '../../c/types/types.js';
import type { Roles } from '../../decide/roles/model.js';
import type { Project, TextEdit } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { RawAliases } from './blueprints/aliases.js';
import { costsOf } from './blueprints/costs.js';
import { drawBlueprints, settleRoles } from './blueprints/draw.js';
import { spellingOf } from './blueprints/spelling.js';
import { cxxCrossings } from './cxx/crossings.js';
import { respellBases } from './edits/bases.js';
import { extendBlocks } from './edits/extend.js';
import { cxxUseTest, type Declaring } from './edits/needed.js';
import { replaceTypedefs } from './edits/new-blocks.js';
import type { Needs, Style } from './model.js';
import { Namer } from './blueprints/names.js';
import { takeInventory } from './typedefs/inventory.js';

interface BlockEdits {
  /** With those of `Needs.edits` that did not become part of a block. None overlap. */
  readonly edits: TextEdit[];
  readonly newFiles: Map<string, string>;
  readonly diagnostics: Diagnostic[];
}

export interface Generator {
  /** For any tracked type, a refused one included. */
  spelling(typeName: string): Spelling;
  /** After `typedef T lamps;`, the name `lamps_raw` for the base, if that can be declared. */
  rawAlias(alias: Typedef): string | undefined;
  /** An identifier that nothing uses, and that will not be given again. */
  freshName(wanted: string): string;
  /** The edits to the typedefs and their blocks, merged with those to the use sites. */
  declare(needs: Needs): BlockEdits;
  /** The roles that were asked for, and those that existing blocks record. */
  readonly roles: Roles;
  /** The types that cannot be declared, or not as was asked. */
  readonly refusals: readonly Diagnostic[];
  readonly unanalysed: Survey['unanalysed'];
}

/** `requested` tells the names that the user gave. One that is declared only inside functions is never tracked. */
export function createGenerator(
  project: Project,
  survey: Survey,
  style: Style,
  requested: (name: string) => boolean = () => false,
): Generator {
  const inventory = takeInventory(project, survey, requested);
  const { roles, problems } = settleRoles(inventory, style.roles ?? new Map(), survey.sources);
  const namer = new Namer(project, survey);
  const blueprints = drawBlueprints(project, survey, inventory, namer, { ...style, roles }, requested);
  const spellings = new Map(
    [...blueprints.byName].map(([name, each]) => [name, spellingOf(each, blueprints, style, project)]),
  );
  const aliases = new RawAliases(survey, namer, blueprints);
  return {
    roles,
    refusals: [...inventory.refusals, ...problems, ...blueprints.problems],
    unanalysed: inventory.unanalysed,
    spelling(typeName) {
      const spelling = spellings.get(typeName);
      if (!spelling) throw new Error(`${typeName} is not tracked`);
      return spelling;
    },
    rawAlias: (alias) => aliases.nameFor(alias),
    freshName: (wanted) => namer.fresh(wanted),
    declare(asked) {
      const needs = aliases.declared(asked);
      const isUsedInCxx = cxxUseTest(project, survey, needs.edits ?? []);
      return declare({ project, survey, blueprints, locals: namer.locals(), needs, isUsedInCxx });
    },
  };
}

function declare(asked: Declaring): BlockEdits {
  const { project, survey, blueprints, needs } = asked;
  // Bases come first, since one may need another type's raw name in its block.
  const bases = respellBases(asked);
  const declaring = { ...asked, needs: { ...needs, names: new Set([...needs.names, ...bases.rawNames]) } };
  const replaced = replaceTypedefs(declaring, bases.ofWeak);
  const extended = extendBlocks(declaring, bases.edits);
  const costs = [...costsOf(project, survey.sources, blueprints), ...cxxCrossings(asked)];
  const folded = new Set(bases.ofWeak.flatMap(({ useSiteEdits }) => useSiteEdits));
  return {
    edits: (needs.edits ?? []).filter((edit) => !folded.has(edit)).concat(bases.edits, replaced.edits, extended),
    newFiles: replaced.newFiles,
    diagnostics: [...blueprints.notes, ...bases.diagnostics, ...replaced.diagnostics, ...costs],
  };
}
