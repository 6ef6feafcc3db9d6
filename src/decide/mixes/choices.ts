/** Finds the mixes, and decides what is done about each. */
import { cached } from '../../base/collections.js';
import { diagnostic, type Diagnostic, type Place } from '../../base/diagnostics/index.js';
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import { mixMarkersIn } from '../../project/files/markers.js';
import type { Project } from '../../project/model.js';
import { LaterParts } from '../../read/leftovers/later-parts.js';
import type { Survey } from '../../read/model.js';
import type { Roles } from '../roles/model.js';
import { permits, suggestedRole } from '../roles/rules.js';
import { type StrongTypes, typeOf } from '../strong.js';
import { MIGRATING } from './domains.js';
import { mixesInMacros, shownOf } from './in-macros.js';
import { judge, type Judgement } from './judge.js';
import type { Mix, MixChoice, MixPolicy, MixReport, Treatment } from './model.js';
import { mixWarnings, rarestFirst } from './warnings.js';

export interface Mixes {
  readonly treatments: ReadonlyMap<Site, ReadonlyMap<Expression, Treatment>>;
  readonly reports: readonly MixReport[];
  readonly suggestedRole: (type: string) => string | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** The functions that take just a `from` and return a `to`, by name. */
export function converters(survey: Survey, from: string, to: string, policy = MIGRATING): string[] {
  const is = (type: CType, name: string): boolean => policy.domainOf(type)?.name === name;
  const fitting = survey.linked.filter(({ type, reading }) => {
    const shape = bare(type);
    if (reading.flags !== '' || shape.kind !== 'function' || shape.variadic || shape.parameters.length !== 1)
      return false;
    return is(shape.parameters[0]!, from) && is(shape.returns, to);
  });
  return [...new Set(fitting.map(({ name }) => name))].sort();
}

function choose(key: string, from: string, to: string, policy: MixPolicy): MixChoice {
  const through = policy.conversions.find((conversion) => conversion.from === from && conversion.to === to)?.through;
  return policy.choices.get(key) ?? (through ? { kind: 'convert', through } : { kind: 'mark' });
}

/** Undefined if the converter cannot be called at `place`. */
function treatmentFor(
  { choice, to, converters: fitting }: MixReport,
  place: Place,
  inMacro: SourceToken | undefined,
  survey: Survey,
): Treatment | undefined {
  if (choice.kind === 'mark') return { ...choice, inMacro };
  if (choice.kind === 'accept') return choice;
  if (choice.kind === 'leave')
    return { kind: 'leave', to: typeOf(survey.typedefs.find(({ typedef }) => typedef.name === to)!.typedef) };
  const declaration = survey.linked.find(({ name, nameToken }) => {
    if (name !== choice.through) return false;
    const { file, offset } = survey.sources.place(nameToken);
    return file.path === place.file.path ? offset < place.offset : !file.path.endsWith('.c');
  });
  const type = declaration && bare(declaration.type);
  if (type?.kind !== 'function' || !fitting.includes(choice.through)) return undefined;
  return { ...choice, from: type.parameters[0]!, to: type.returns };
}

function unusable({ from, to, place }: MixReport, through: string): Diagnostic {
  const message = `no function ${through} from ${from} to ${to} is declared here`;
  return diagnostic('unusable-converter', message, place, { types: [from, to] });
}

/** The operations that the types' roles lack. */
function outsideRoles({ applications }: Judgement, roles: Roles): Mix[] {
  return [...roles].flatMap(([name, role]) =>
    (applications.get(name) ?? [])
      .filter((application) => !permits(role, application))
      .map(({ site, node, operator, side, other }) => {
        const operands = side === 'only' ? [operator, name] : [name, operator, other ?? 'n'];
        const operation = (side === 'right' ? operands.reverse() : operands).join(side === 'only' ? '' : ' ');
        return { site, node, from: name, to: name, reason: `the role ${role.kind} has no ${operation}` };
      }),
  );
}

export function decideMixes(survey: Survey, types: StrongTypes, policy: MixPolicy, roles: Roles): Mixes {
  const tracked = survey.typedefs.map(({ typedef }) => typedef).filter((typedef) => typedef.tracked);
  const typedefs = new Map(tracked.map((typedef) => [typedef.name, typedef]));
  const differenceOf = ({ name }: Typedef): Typedef | undefined => {
    const role = roles.get(name);
    return role?.kind === 'point' ? typedefs.get(role.difference) : undefined;
  };
  const treatments = new Map(survey.sites.map((site) => [site, new Map<Expression, Treatment>()]));
  const reports = new Map<string, MixReport>();
  const errors = new Map<string, Diagnostic>();
  const fitting = new Map<string, string[]>();
  const compiled = survey.sites.filter(({ reading }) => !reading.uncompiled);
  const domains = { ...MIGRATING, types, differenceOf };
  const judgement = judge(compiled, survey.sources, domains, policy.compatible, LaterParts.of(survey));
  const found = [...judgement.mixes, ...outsideRoles(judgement, roles)];
  const inMacros = mixesInMacros(found, compiled, survey);
  for (const mix of found) {
    const { site, node, from, to, reason } = mix;
    const token = visibleToken(site.excerpt, shownOf(node).first);
    if (site.reading.rank === SALVAGED && survey.isCovered(token)) continue;
    const inMacro = inMacros.get(mix);
    const place = survey.sources.place(inMacro?.first ?? token);
    const pair = `${from}:${to}`;
    const key = `${place.file.display}:${place.offset}:${pair}`;
    const usable = cached(fitting, pair, () => (from === to ? [] : converters(survey, from, to, domains)));
    const choice = choose(key, from, to, policy);
    const report = { key, from, to, reason, place, choice, converters: usable };
    const treatment = treatmentFor(report, survey.sources.place(token), inMacro?.last, survey);
    if (treatment) treatments.get(site)!.set(node, treatment);
    if (!reports.has(key)) reports.set(key, report);
    if (choice.kind === 'convert' && !treatment) errors.set(key, unusable(report, choice.through));
  }
  const marked = [...reports.values()].filter(({ choice }) => choice.kind === 'mark');
  return {
    treatments,
    suggestedRole: (name) =>
      typedefs.has(name) ? suggestedRole(typedefs.get(name)!, judgement.applications.get(name)) : undefined,
    reports: rarestFirst([...reports.values()]).flat(),
    diagnostics: [...errors.values(), ...mixWarnings(marked, 'mix', policy.onMix === 'fail' ? 'error' : 'warning')],
  };
}

export function markedMixes(project: Project): Place[] {
  const files = project.files.flatMap((path) => project.read(path) ?? []);
  return files.flatMap((file) => mixMarkersIn(file.text).map((offset) => ({ file, offset })));
}
