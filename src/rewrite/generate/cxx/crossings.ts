/**
 * C++ sees the base where C sees the struct. Both have one layout, but some targets pass or return them differently, and
 * then a call from one language to the other would link, and give garbage:
 *
 *     T next(T t);      on i386, C returns its struct in memory, and C++ looks for the result in a register
 */
import { type Diagnostic, diagnostic, type Place } from '../../../base/diagnostics/index.js';
import { structureOf } from '../../../c/types/derive.js';
import type { Inference, Slot } from '../../../c/types/slot.js';
import { bare, type CType, type FunctionType } from '../../../c/types/types.js';
import type { RawReason } from '../../../decide/reasons.js';
import { StrongTypes } from '../../../decide/strong.js';
import { isSource } from '../../../project/files/languages.js';
import { SCALAR_SWITCH, STRUCT_SWITCH } from '../../../project/files/markers.js';
import type { Options, UnitReach } from '../../../project/model.js';
import type { Blueprint } from '../blueprints/blueprint.js';
import { type ConventionChange, conventionChanges } from '../blueprints/conventions.js';
import type { Declaring } from '../edits/needed.js';
import type { Needs } from '../model.js';
import { type Carrier, carriersOf } from './carriers.js';
import { CxxMentions, type Mention } from './mentions.js';

type Language = 'c' | 'c++';

const BOTH: readonly Language[] = ['c', 'c++'];
/** On ARM64, where `stack` changes come from. A struct or a wide integer may take two of them. */
const ARGUMENT_REGISTERS = 8;
const OPTIMISED_AT_LINK = 'under -flto GCC takes them for unrelated types';

/** The declarations as this run leaves them. */
class FinalTypes extends StrongTypes {
  constructor(private readonly needs: Needs) {
    super();
  }

  override rawReason(key: Slot | Inference | undefined): RawReason | undefined {
    return key && 'token' in key && this.needs.isRaw?.(key) ? 'signature' : undefined;
  }
}

function hasStruct({ name, scalar }: Blueprint, { flags }: Options): boolean {
  const isDefined = (macro: string): boolean =>
    flags.findLast((flag) => /^-[DU]/.test(flag) && flag.slice(2).split('=')[0] === macro)?.[1] === 'D';
  if (scalar?.default === undefined) return true;
  if (isDefined(SCALAR_SWITCH)) return false;
  return scalar.default === 'struct' || isDefined(STRUCT_SWITCH) || isDefined(`${STRUCT_SWITCH}_${name}`);
}

function mayUseStack({ parameters }: FunctionType): boolean {
  const shapes = parameters.map(bare);
  const wide = shapes.filter((shape) => shape.kind === 'record' || (shape.kind === 'integer' && shape.bits > 64));
  return shapes.length + wide.length > ARGUMENT_REGISTERS;
}

/** Finds where one type crosses between the languages in a way that the target does not allow. */
class Crossings {
  private readonly types: StrongTypes;

  constructor(
    private readonly declaring: Declaring,
    private readonly blueprint: Blueprint,
    private readonly mentions: CxxMentions,
  ) {
    this.types = new FinalTypes(declaring.needs);
  }

  /** The first use in these C++ units that does not suit these builds of the C code. */
  find(all: readonly UnitReach[], builds: readonly Options[]): { place: Place; name: string; why: string } | undefined {
    const { project, survey } = this.declaring;
    const ofCxx = [...new Set(all.map(({ unit }) => unit.options))];
    const changes = [...builds, ...ofCxx].flatMap((options) =>
      this.blueprint.typedefs.flatMap(({ type }) => conventionChanges(type, options)),
    );
    const isJoined = [builds, ofCxx].every((some) =>
      some.some(({ compiler, optimisesAtLink }) => optimisesAtLink && compiler.family === 'gcc'),
    );
    if (changes.length === 0 && !isJoined) return undefined;

    // A unit that includes all the C sources has no C to call.
    const ofC = project.units.filter(({ options }) => options.language === 'c');
    const units = all.filter(({ files }) => ofC.some(({ path }) => !files.has(path)));
    const paths = new Set(units.flatMap(({ files }) => [...files]));
    for (const carrier of carriersOf(this.blueprint.name, survey, this.types)) {
      const whyNot = (callers: readonly Language[]): string | undefined =>
        isJoined && callers.length > 0
          ? OPTIMISED_AT_LINK
          : changes.find((each) => this.harms(each, carrier, callers))?.why;
      const byFile = whyNot(BOTH) ? this.mentions.of(carrier.name, paths) : new Map<string, Mention[]>();
      for (const unit of byFile.size > 0 ? units : [])
        for (const mention of [...byFile].flatMap(([path, some]) => (unit.files.has(path) ? some : []))) {
          const why = whyNot(this.callersAt(mention, carrier, unit));
          if (why) return { place: mention.place, name: carrier.name, why };
        }
    }
    return undefined;
  }

  /** The languages that may call the carrier while the other one defines it. */
  private callersAt(mention: Mention, { name, home }: Carrier, { files }: UnitReach): readonly Language[] {
    if (mention.isMember) return [];
    if (home === undefined || !isSource(home) || !files.has(home)) return mention.mayDefine ? BOTH : ['c++'];
    // The unit includes the C source, and so has the function in C++.
    const { sources } = this.declaring.survey;
    const users = sources.occurrencesOf(name).map((token) => sources.file(token).path);
    return users.some((path) => isSource(path) && !files.has(path)) ? ['c'] : [];
  }

  private harms(change: ConventionChange, { called, pointed }: Carrier, callers: readonly Language[]): boolean {
    const { affects, onlyUpperBits, inHolders } = change;
    const differs = (part: CType): boolean =>
      this.types.strongOf(part)?.name === this.blueprint.name ||
      (inHolders === true &&
        (structureOf(part)?.members ?? []).some(({ type }) => differs(this.types.elementOf(type))));
    const isHarmed = (type: FunctionType, caller: Language): boolean => {
      const inArguments = affects.includes('argument') || (affects.includes('stack') && mayUseStack(type));
      return (
        (affects.includes('result') && differs(type.returns) && !(onlyUpperBits && caller === 'c')) ||
        (inArguments && type.parameters.some(differs) && !(onlyUpperBits && caller === 'c++'))
      );
    };
    return (
      callers.some((caller) => called && isHarmed(called, caller)) ||
      (callers.length > 0 && pointed.some((type) => BOTH.some((caller) => isHarmed(type, caller))))
    );
  }
}

/** The C++ units that have the base in the place of the type. Those that declare our functions for themselves do too. */
function unitsWithBase({ project, survey }: Declaring, blueprint: Blueprint, mentions: CxxMentions): UnitReach[] {
  const { typedefs, scalar, isNew, blocks } = blueprint;
  const homes = typedefs.map(({ nameToken }) => survey.sources.file(nameToken).path);
  const becomesStruct = isNew || blocks.some((block) => block.scalar?.default === 'scalar');
  return project
    .cxxUnits()
    .filter((unit) =>
      homes.some((path) => unit.files.has(path)) ? scalar?.cxx : becomesStruct && mentions.declaresC(unit),
    );
}

export function cxxCrossings(declaring: Declaring): Diagnostic[] {
  const { project, survey, blueprints } = declaring;
  if (project.cxxUnits().length === 0) return [];
  const mentions = new CxxMentions(project, survey);
  const builds = [...new Set(project.units.map(({ options }) => options))].filter(({ language }) => language === 'c');
  return [...blueprints.byName.values()].flatMap((blueprint) => {
    const { name, library } = blueprint;
    const units = library ? [] : unitsWithBase(declaring, blueprint, mentions);
    const crossings = new Crossings(declaring, blueprint, mentions);
    const withStruct = builds.filter((options) => hasStruct(blueprint, options));
    const refused = withStruct.length > 0 ? crossings.find(units, withStruct) : undefined;
    const found = refused ?? (withStruct.length < builds.length ? crossings.find(units, builds) : undefined);
    if (!found) return [];
    const wayOn = blueprint.scalar?.default === 'scalar' ? `build without ${STRUCT_SWITCH}` : 'use --default scalar';
    const outcome = refused ? wayOn : `do not link this file with a build that defines ${STRUCT_SWITCH}`;
    const message = `${found.name} carries ${name} between C, which has the struct, and C++, which has its base, and ${found.why}; ${outcome}`;
    return diagnostic('cxx-convention', message, found.place, {
      types: [name],
      severity: refused ? 'error' : 'warning',
    });
  });
}
