/** What a plan comes to: for each type, what was not analysed, and what verification found. */
import type { Comparison, Plan, TypeSummary, Unanalysed, Verification } from '../api/types.js';
import { count, number, visible, type Colors } from './text.js';

const SITE_NAMES: Readonly<Record<string, string>> = {
  operation: 'named operation',
  'raw-operation': 'raw operation',
  wrap: 'wrap',
  unwrap: 'unwrap',
  initialiser: 'initialiser',
  cast: 'cast',
  pointer: 'pointer',
  declaration: 'declaration',
};

/** "3 named operations, 1 wrap" */
export function sitesByKind({ sites }: TypeSummary): string {
  const kinds = [...new Set([...Object.keys(SITE_NAMES), ...Object.keys(sites)])].filter((kind) => sites[kind]);
  return kinds.map((kind) => count(sites[kind]!, SITE_NAMES[kind] ?? kind)).join(', ');
}

/** "4 sites in 2 files, 1 mix, 1 warning" */
export function outcomeOf(type: TypeSummary, plan: Plan): string {
  const diagnostics = (severity: string) =>
    plan.diagnostics.filter((found) => found.severity === severity && found.types.includes(type.name)).length;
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
  { passed, units, skipped, scalar, struct }: Verification,
  withNames: boolean,
): string[] {
  const forms = units > 0 ? [...formLines('scalar', scalar, withNames), ...formLines('struct', struct, withNames)] : [];
  const left = skipped.length ? `, ${number(skipped.length)} skipped` : '';
  return [
    `Verification ${passed ? 'passed' : 'failed'}: ${count(units, 'unit')} compared${left}`,
    ...forms.map((line) => `  ${line}`),
  ];
}

export function summaryLines(plan: Plan, colors: Colors): string[] {
  const { types, unanalysed, verification } = plan;
  return [
    ...types.flatMap((type) => {
      const kinds = type.status === 'refused' ? '' : sitesByKind(type);
      return [`${colors.bold(visible(type.name))}: ${outcomeOf(type, plan)}`, ...(kinds ? [`  ${kinds}`] : [])];
    }),
    ...(unanalysed.length ? [`${colors.bold('Not analysed')}: ${count(unanalysed.length, 'place')}`] : []),
    ...unanalysed.map((place) => `  ${unanalysedLine(place)}`),
    ...(verification ? verificationLines(verification, true) : []),
  ];
}
