/** The summary of a plan: what changes for each type, what was not analysed, and what the compiler found. */
import type {
  Comparison,
  Compilation,
  Diagnostic,
  Plan,
  TypeSummary,
  Unanalysed,
  Verification,
} from '../../run/api/types.js';
import { someOf } from '../../base/system/paths.js';
import { count, number, visible, type Colors } from './text.js';

/** In the order in which they are shown. */
const SITE_KINDS = ['operation', 'raw-operation', 'wrap', 'unwrap', 'initialiser', 'cast', 'pointer', 'declaration'];
const SITE_NAMES: Readonly<Record<string, string>> = { operation: 'named operation', 'raw-operation': 'raw operation' };

/** "3 named operations, 1 wrap" */
export function sitesByKind({ sites }: TypeSummary): string {
  const kinds = [...new Set([...SITE_KINDS, ...Object.keys(sites)])].filter((kind) => sites[kind]);
  return kinds.map((kind) => count(sites[kind]!, SITE_NAMES[kind] ?? kind)).join(', ');
}

/** "4 sites in 2 files, 1 mix, 1 warning". The only type of a run answers for all its diagnostics. */
export function outcomeOf(type: TypeSummary, plan: Plan): string {
  const concerns = ({ types }: Diagnostic) => plan.types.length === 1 || types.includes(type.name);
  const diagnostics = (severity: string) =>
    plan.diagnostics.filter((found) => found.severity === severity && concerns(found)).length;
  if (type.status === 'refused')
    return diagnostics('error') ? `refused, ${count(diagnostics('error'), 'error')}` : 'refused';
  const sites = Object.values(type.sites).reduce((sum, each) => sum + each, 0);
  const already = type.status === 'already-migrated';
  if (already && type.files.length === 0) return 'already migrated';
  const mixes = plan.mixes.filter(({ from, to }) => from === type.name || to === type.name).length;
  return [
    `${already ? 'catching up, ' : ''}${count(sites, 'site')} in ${count(type.files.length, 'file')}`,
    count(mixes, 'mix', 'mixes'),
    count(diagnostics('warning'), 'warning'),
  ].join(', ');
}

export const unanalysedLine = ({ location, reason }: Unanalysed): string =>
  `${visible(location.path)}:${location.line}: ${visible(reason)}`;

export function compilationLines({ units, others, skipped }: Compilation): string[] {
  const more = others > 0 ? `, and ${count(others, 'build that was', 'builds that were')} not named` : '';
  const head =
    units > 0 ? `${count(units, 'unit')}${more}` : 'no unit could be compiled, so nothing shows that the result builds';
  const failing = `${count(skipped.length, 'unit does', 'units do')} not compile even without the changes`;
  return [`Compiled: ${head}`, ...(skipped.length > 0 ? [`  ${failing}: ${visible(someOf(skipped))}`] : [])];
}

const share = ({ identical, total }: Comparison, noun: string) => `${number(identical)} of ${count(total, noun)}`;

function formLines(name: string, form: Verification['scalar'], withNames: boolean): string[] {
  if (!form) return [`${name} form: none to compare`];
  const { functions, data } = form;
  const namesByFile = new Map<string, string[]>();
  for (const { name, path } of withNames ? [...functions.differing, ...data.differing] : [])
    namesByFile.set(path, [...(namesByFile.get(path) ?? []), name]);
  return [
    `${name} form: ${share(functions, 'function')} and ${share(data, 'data object')} identical`,
    ...[...namesByFile].map(([path, names]) => visible(`  different in ${path}: ${names.join(', ')}`)),
  ];
}

export function verificationLines(
  { passed, units, skipped, configurations, cxxFiles, scalar, struct }: Verification,
  withNames: boolean,
): string[] {
  const forms = units > 0 ? [...formLines('scalar', scalar, withNames), ...formLines('struct', struct, withNames)] : [];
  const others = [
    ...(configurations > 0 ? [count(configurations, 'explored configuration')] : []),
    ...(cxxFiles > 0 ? [count(cxxFiles, 'C++ file')] : []),
  ];
  if (others.length > 0) forms.push(`also compiled: ${others.join(' and ')}`);
  const left = skipped.length ? `, ${number(skipped.length)} skipped` : '';
  return [
    `Verification ${passed ? 'passed' : 'failed'}: ${count(units, 'unit')} compared${left}`,
    ...forms.map((line) => `  ${line}`),
  ];
}

export function typeLines(type: TypeSummary, plan: Plan, colors: Colors): string[] {
  const { name, status, headerDeclarations } = type;
  const retyped = plan.retyped.filter((each) => each.type === name).length;
  const details = [
    sitesByKind(type),
    retyped > 0 && `${count(retyped, 'plain declaration')} retyped`,
    headerDeclarations > 0 &&
      `${count(headerDeclarations, 'declaration in a header changes', 'declarations in headers change')}: outside users must follow`,
  ];
  return [
    `${colors.bold(visible(name))}: ${outcomeOf(type, plan)}`,
    ...(status === 'refused' ? [] : details.flatMap((line) => (line ? `  ${line}` : []))),
  ];
}

/** The counts of errors and warnings. With a single type there are none, since its own line has them. */
export function totalLines(plan: Plan): string[] {
  const total = count(plan.diagnostics.filter(({ severity }) => severity === 'warning').length, 'warning');
  const isCounted = plan.types.length === 1 && outcomeOf(plan.types[0]!, plan).endsWith(total);
  return isCounted || total === count(0, 'warning') ? [] : [`In all: ${total}`];
}
