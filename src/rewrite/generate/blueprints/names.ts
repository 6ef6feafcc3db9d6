/** Chooses every generated name. One that the project has taken gets a number, as in `add_T_2`. */
import { type Idiom, IDIOMS, type Operation, OPERATIONS } from '../../../../codemods/support/spelling.js';
import { cached, groupBy } from '../../../base/collections.js';
import { type SourceToken, visibleToken } from '../../../c/lex/provenance.js';
import { includersAmong } from '../../../decide/spread/outsiders.js';
import { enumeratorsAmong } from '../../../decide/spread/shadows.js';
import { definedMacros } from '../../../project/files/directive-lines.js';
import { isSource } from '../../../project/files/languages.js';
import type { Project, SourceFile } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';
import type { Style } from '../model.js';

/**
 * The suffixes of a type's helpers. `base` and `plain` are the base and the struct without their qualifiers.
 * `member` to `typed` belong to a type that has a scalar form.
 */
const HELPERS = {
  raw: 'raw',
  base: 'base',
  plain: 'plain',
  member: 'member',
  initialiser: 'init',
  literal: 'literal',
  open: 'begin',
  close: 'end',
  typed: 'typed',
} as const;

type Helper = keyof typeof HELPERS;
export type NameKind = Operation | Idiom | Helper | 'wrap' | 'unwrap' | 'guard' | 'scale' | 'diff';

export const HELPER_KINDS = Object.keys(HELPERS) as readonly Helper[];
export const NAME_KINDS: readonly NameKind[] = [
  'wrap',
  'unwrap',
  ...OPERATIONS,
  ...IDIOMS,
  ...HELPER_KINDS,
  'guard',
  'scale',
  'diff',
];

/** The parameters of the generated functions, and their one variable. */
export type Locals = Readonly<Record<'a' | 'b' | 'v' | 'r', string>>;

export type Names = Readonly<Record<NameKind, string>> & { readonly type: string; readonly field: string };

/** The name that is chosen if it is not taken. */
export function usualName(type: string, kind: NameKind, naming: Style['naming']): string {
  const stem = /^(.+?)(?:_[tT]|_type)?$/.exec(type)![1]!;
  if (kind === 'wrap') return naming === 'stem' ? `${stem}_from` : `${type}_`;
  if (kind === 'guard') return `STRONGIFY_HAS_${type}`;
  if (kind in HELPERS) return `${type}_${HELPERS[kind as Helper]}`;
  const verb = kind === 'unwrap' ? 'value' : kind;
  return naming === 'operation-first' ? `${verb}_${type}` : `${naming === 'stem' ? stem : type}_${verb}`;
}

const numbered = (wanted: string, n: number): string => (n === 1 ? wanted : `${wanted.replace(/_$/, '')}_${n}`);

/** Whether `name` is `wanted`, or `wanted` with a number. */
export function isVariantOf(name: string, wanted: string): boolean {
  return name === wanted || name === numbered(wanted, Number(/_(\d+)$/.exec(name)?.[1] ?? 1));
}

function unlexedFilesByWord(
  project: Project,
  { sources }: Survey,
  outsiders: readonly string[],
): Map<string, SourceFile[]> {
  const lexed = new Set(sources.files.map(({ file }) => file));
  const index = new Map<string, SourceFile[]>();
  for (const path of new Set([...project.files, ...project.otherFiles, ...outsiders])) {
    const file = project.read(path);
    if (!file || lexed.has(file)) continue;
    for (const word of new Set(file.text.match(/[\w$\x80-\uffff]+/g))) cached(index, word, () => []).push(file);
  }
  return index;
}

export class Namer {
  /** Names at file scope, among them pasted ones, which no file spells. */
  private readonly declared: ReadonlyMap<string, readonly { readonly nameToken: SourceToken }[]>;
  /** The typedef names that tracked types are built on. */
  private readonly bases: ReadonlySet<string>;
  private readonly given = new Set<string>();
  /** The files that are never edited and may include a block, and the macros that they define. */
  readonly outsiders: readonly string[];
  private readonly outsideMacros: ReadonlySet<string>;
  private unlexed: Map<string, SourceFile[]> | undefined;

  constructor(
    private readonly project: Project,
    private readonly survey: Survey,
  ) {
    const typedefs = survey.typedefs.flatMap(({ typedef, fileScope }) => (fileScope ? typedef : []));
    this.declared = groupBy([...survey.linked, ...typedefs], ({ name }) => name);
    this.bases = new Set(
      typedefs.flatMap(({ tracked, type }) => (tracked && type.kind === 'named' ? type.typedef.name : [])),
    );
    this.outsiders = includersAmong([...project.otherFiles, ...project.excluded], project);
    this.outsideMacros = new Set(this.outsiders.flatMap((path) => [...definedMacros(project.peek(path))]));
  }

  isTaken(name: string): boolean {
    // The reader skipped some files, but they may include the block. Lex those that may spell the name.
    this.unlexed ??= unlexedFilesByWord(this.project, this.survey, this.outsiders);
    for (const file of this.unlexed.get(name) ?? []) this.survey.sources.tokensOf(file);
    return this.given.has(name) || this.declared.has(name) || this.survey.sources.isSpelled(name);
  }

  isMacro(name: string): boolean {
    return this.survey.sources.definitionsOf(name).length > 0 || this.outsideMacros.has(name);
  }

  reserve(name: string): string {
    this.given.add(name);
    return name;
  }

  fresh(wanted: string): string {
    let n = 1;
    while (this.isTaken(numbered(wanted, n))) n++;
    return this.reserve(numbered(wanted, n));
  }

  /** Keeps the names that are `known`, and chooses the rest. */
  namesOf(type: string, naming: Style['naming'], known: Partial<Names>): Names {
    const names = NAME_KINDS.map((kind) => [kind, known[kind] ?? this.fresh(usualName(type, kind, naming))]);
    return { ...(Object.fromEntries(names) as Record<NameKind, string>), type, field: known.field ?? this.field() };
  }

  /** The name of the struct's member. A macro can clash with it, and in C++ so can the base, as in `value value;`. */
  field(): string {
    let name = 'value';
    while (this.isMacro(name) || this.bases.has(name)) name = name === 'value' ? 'value_' : `raw_${name}`;
    return name;
  }

  /** A local name may be reused by any function, but must not be a macro or hide a name at file scope. */
  locals(): Locals {
    const enumerators = enumeratorsAmong((word) => /^[abvr](_\d+)?$/.test(word), this.survey.sources);
    const local = (wanted: string): string => {
      let name = wanted;
      for (let n = 1; this.isMacro(name) || this.mayHide(name) || enumerators.has(name); n++) name = `${wanted}_${n}`;
      return name;
    };
    return { a: local('a'), b: local('b'), v: local('v'), r: local('r') };
  }

  /** A block cannot hide what a source file declares after its last `#include`, unless the file itself has the type. */
  private mayHide(name: string): boolean {
    const { sources, sites, typedefs } = this.survey;
    if (typedefs.some(({ typedef }) => typedef.tracked && typedef.name === name)) return true;
    return (this.declared.get(name) ?? []).some(({ nameToken }) => {
      const { file, directives } = sources.lexedAt(nameToken);
      if (!isSource(file.path) || directives.some(({ includes, hash }) => includes && hash > nameToken)) return true;
      return sites.some(({ excerpt, last }) => sources.file(visibleToken(excerpt, last)) === file);
    });
  }
}
