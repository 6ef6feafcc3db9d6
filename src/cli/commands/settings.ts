/** The settings that the options and strongify.json share. The shipped JSON Schema is what checks them. */
import schema from '../../../schema/strongify.schema.json' with { type: 'json' };
import type { Conversion, PlanOptions, Seed } from '../../run/api/types.js';

export type Format = 'diff' | 'json' | 'sarif' | 'github';

export const MODES = ['dryRun', 'write', 'check'] as const;
export type Mode = (typeof MODES)[number];

export interface Settings extends Partial<
  Omit<
    PlanOptions,
    'convert' | 'compatible' | 'introduce' | 'keepPlain' | 'role' | 'choices' | 'series' | 'cwd' | 'onProgress'
  > &
    Record<Mode, boolean>
> {
  /** Each is `FROM:TO=function`. */
  readonly convert?: readonly string[];
  /** Each is `A:B`. */
  readonly compatible?: readonly string[];
  /** Each is `NAME=PATH:LINE:DECLARATION`. */
  readonly introduce?: readonly string[];
  /** Each is `T=ROLE`. */
  readonly role?: readonly string[];
  /** The folder for the patches. */
  readonly series?: string | undefined;
  readonly format?: Format;
  readonly verbose?: boolean;
}

/** The part of JSON Schema that ours uses. */
interface Rule {
  readonly type: string;
  readonly title?: string;
  readonly enum?: readonly string[];
  readonly items?: Rule;
  readonly pattern?: string;
  readonly minLength?: number;
  readonly minimum?: number;
}

export const RULES: ReadonlyMap<string, Rule> = new Map(Object.entries(schema.properties));

/** A file may have come with the checkout, so it never names a command to run. */
export const OPTIONS_ONLY: ReadonlyMap<string, Rule> = new Map([['test', { type: 'string', minLength: 1 }]]);

/** What is wrong with a value, as the end of a sentence about its key; undefined if nothing is. */
export function problemWith(value: unknown, rule: Rule): string | undefined {
  const unless = (fits: boolean, wanted: string) =>
    fits ? undefined : `takes ${wanted}, not ${JSON.stringify(value)}`;
  switch (rule.type) {
    case 'array':
      if (!Array.isArray(value)) return unless(false, 'a list of strings');
      return value.map((item) => problemWith(item, rule.items!)).find(Boolean);
    case 'boolean':
      return unless(typeof value === 'boolean', 'true or false');
    case 'integer':
      return unless(Number.isInteger(value) && Number(value) >= rule.minimum!, `a whole number from ${rule.minimum}`);
    default:
      if (rule.enum) return unless(rule.enum.includes(value as string), `one of ${rule.enum.join(', ')}`);
      if (typeof value !== 'string') return unless(false, 'a string');
      if (rule.pattern) return unless(new RegExp(rule.pattern).test(value), rule.title!);
      return unless(value.length >= (rule.minLength ?? 0), 'a string that is not empty');
  }
}

export const modesOf = (settings: Settings): Mode[] => MODES.filter((mode) => settings[mode]);

/** `--check` and `--series` are kinds of dry run, so they go with that. */
const CONFLICTS: readonly (readonly [keyof Settings, keyof Settings])[] = [
  ['write', 'dryRun'],
  ['write', 'check'],
  ['series', 'write'],
  ['series', 'check'],
  ['series', 'resolve'],
  ['only', 'resolve'],
];

/** Two settings that cannot both be given. */
export const conflictIn = (settings: Settings) => CONFLICTS.find((keys) => keys.every((key) => settings[key]));

/** An option replaces the file's value, lists too. A mode among the options replaces every mode in the file. */
export function merge(file: Settings, options: Settings): Settings {
  const hasMode = modesOf(options).length > 0 || options.series !== undefined || options.resolve;
  const noMode = modesOf(options).length > 0 || options.series ? { dryRun: false, write: false, check: false } : {};
  // A merge is resolved whole, whichever part the file says is being migrated.
  return {
    ...file,
    ...noMode,
    ...(hasMode && { series: undefined }),
    ...(options.resolve && { only: [] }),
    ...options,
  };
}

function conversion(text: string): Conversion {
  const [from, to, through] = text.split(/[:=]/) as [string, string, string];
  return { from, to, through };
}

function seed(text: string): Seed {
  const [, type, path, line, declaration] = /^(.*?)=(.*):(.*):(.*)$/.exec(text)!;
  return { type: type!, path: path!, line: Number(line), declaration: declaration! };
}

export function planOptions({
  dryRun,
  write,
  check,
  format,
  verbose,
  series,
  types = [],
  convert = [],
  compatible = [],
  introduce = [],
  role = [],
  ...rest
}: Settings): PlanOptions {
  return {
    ...rest,
    ...(series !== undefined && { series: true }),
    types,
    role: Object.fromEntries(role.map((text) => text.split('=') as [string, string])),
    introduce: introduce.map(seed),
    convert: convert.map(conversion),
    compatible: compatible.map((pair) => pair.split(':') as [string, string]),
  };
}
