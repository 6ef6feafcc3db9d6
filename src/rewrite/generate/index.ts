/** The one module that owns every generated name and spelling, and rewrites the tracked typedefs' declarations. */
import type { Spelling } from '../../../codemods/support/spelling.js';
import type { Typedef } from '../../c/types/types.js';
import type { Roles } from '../../decide/roles/model.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Project } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { RawAliases } from './aliases.js';
import { costsOf } from './costs.js';
import { type BlockEdits, Declarer } from './declare.js';
import { takeInventory } from './inventory.js';
import type { Needs, Style } from './model.js';
import { Namer } from './names.js';
import { makePlans, spellingOf } from './blueprint.js';
import { settleRoles } from './roles.js';

export { SCALAR_SWITCH } from './block.js';

export interface Generator {
  /** For any tracked type, a refused one included. */
  spelling(typeName: string): Spelling;
  /** The name for the base that goes with a second name of a tracked type, if it can have one. */
  rawAlias(alias: Typedef): string | undefined;
  /** An identifier that nothing uses, and that will not be given again. */
  freshName(wanted: string): string;
  /** The edits to the typedefs and their blocks, merged with those to the use sites. */
  declare(needs: Needs): BlockEdits;
  /** Those that were asked for, and those that blocks remember. */
  readonly roles: Roles;
  /** The types that cannot be declared, or not as was asked. */
  readonly refusals: readonly Diagnostic[];
  readonly unanalysed: Survey['unanalysed'];
}

/** `requested` is needed for names that are declared only inside functions, and so are never tracked. */
export function createGenerator(
  project: Project,
  survey: Survey,
  style: Style,
  requested: (name: string) => boolean = () => false,
): Generator {
  const inventory = takeInventory(project, survey, requested);
  const namer = new Namer(project, survey);
  const { roles, problems } = settleRoles(inventory, style.roles ?? new Map(), survey.sources);
  const plans = makePlans(project, survey, inventory, namer, { ...style, roles });
  const spellings = new Map([...plans.byName].map(([name, plan]) => [name, spellingOf(plan, plans, style)]));
  const aliases = new RawAliases(survey, namer, plans);
  return {
    rawAlias: (alias) => aliases.nameFor(alias),
    roles,
    refusals: [...inventory.refusals, ...problems],
    unanalysed: inventory.unanalysed,
    spelling(typeName) {
      const spelling = spellings.get(typeName);
      if (!spelling) throw new Error(`${typeName} is not tracked`);
      return spelling;
    },
    freshName(wanted) {
      namer.notice(wanted, [wanted]);
      return namer.fresh(wanted);
    },
    declare(needs) {
      const declared = new Declarer(project, survey, plans, namer.locals(), aliases.declared(needs)).run();
      const costs = [...plans.byName.values()].flatMap((plan) => costsOf(project, survey.sources, plan));
      return { ...declared, diagnostics: [...plans.notes, ...declared.diagnostics, ...costs] };
    },
  };
}
