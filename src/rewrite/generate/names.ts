/** Chooses every generated name, around those that the project has taken. */
import type { Operation } from '../../../codemods/support/spelling.js';
import type { Project } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import { OPERATIONS } from './kinds.js';
import type { Style } from './model.js';

/**
 * `base` and `plain` are the base and the struct without their qualifiers. `member` to `close` are the
 * macros of a switchable type.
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
} as const;

export type Helper = keyof typeof HELPERS;
export type NameKind = Operation | Helper | 'wrap' | 'unwrap' | 'guard' | 'scale' | 'diff';

export const HELPER_ROLES = Object.keys(HELPERS) as readonly Helper[];
export const ROLES: readonly NameKind[] = ['wrap', 'unwrap', ...OPERATIONS, ...HELPER_ROLES, 'guard', 'scale', 'diff'];

/** The parameters of the generated functions, and their one variable. */
export interface Locals {
  readonly a: string;
  readonly b: string;
  readonly v: string;
  readonly r: string;
}

export type Names = Readonly<Record<NameKind, string>> & { readonly type: string; readonly field: string };

/** The name that a role has when nothing is in its way. */
export function usualName(type: string, role: NameKind, naming: Style['naming']): string {
  const stem = /^(.+?)(?:_[tT]|_type)?$/.exec(type)![1]!;
  if (role === 'wrap') return naming === 'stem' ? `${stem}_from` : `${type}_`;
  if (role === 'guard') return `STRONGIFY_HAS_${type}`;
  if (role in HELPERS) return `${type}_${HELPERS[role as Helper]}`;
  const verb = role === 'unwrap' ? 'value' : role;
  return naming === 'operation-first' ? `${verb}_${type}` : `${naming === 'stem' ? stem : type}_${verb}`;
}

const numbered = (wanted: string, n: number): string => (n === 1 ? wanted : `${wanted.replace(/_$/, '')}_${n}`);

/** Whether `name` is `wanted`, or what stepping around it gives. */
export function isVariantOf(name: string, wanted: string): boolean {
  return name === wanted || name === numbered(wanted, Number(/_(\d+)$/.exec(name)?.[1] ?? 1));
}

export class Namer {
  /** Names at file scope, among them pasted ones, which no file spells. */
  private readonly declared = new Set<string>();
  private readonly given = new Set<string>();
  private enumerators: Set<string> | undefined;

  constructor(
    private readonly project: Project,
    private readonly survey: Survey,
  ) {
    for (const { name } of survey.linked) this.declared.add(name);
    for (const { typedef, fileScope } of survey.typedefs) if (fileScope) this.declared.add(typedef.name);
  }

  /**
   * Lexes the files that may spell one of the `wanted` names, which all contain `stem`. The survey had no need
   * of some files, but they may include the block.
   */
  notice(stem: string, wanted: readonly string[]): void {
    const words = wanted.map((name) => name.replaceAll('$', '\\$'));
    const pattern = new RegExp(`\\b(?:${words.join('|')})_?\\d*(?!\\w)`);
    for (const path of [...this.project.files, ...this.project.otherFiles]) {
      const file = this.project.read(path);
      if (file?.text.includes(stem) && pattern.test(file.text)) this.survey.sources.tokensOf(file);
    }
  }

  noticeNamesOf(type: string, naming: Style['naming']): void {
    const wanted = ROLES.flatMap((role) => [usualName(type, role, 'operation-first'), usualName(type, role, naming)]);
    this.notice(usualName(type, 'add', 'stem').slice(0, -'_add'.length), wanted);
  }

  isTaken(name: string): boolean {
    return this.given.has(name) || this.declared.has(name) || this.survey.sources.isSpelled(name);
  }

  isMacro(name: string): boolean {
    return this.survey.sources.definitionsOf(name).length > 0;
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
    const roles = ROLES.map((role) => [role, known[role] ?? this.fresh(usualName(type, role, naming))]);
    return { ...(Object.fromEntries(roles) as Record<NameKind, string>), type, field: known.field ?? this.field() };
  }

  /** Members have a name space of their own, which only macros reach. */
  field(): string {
    let name = 'value';
    while (this.isMacro(name)) name = name === 'value' ? 'value_' : `raw_${name}`;
    return name;
  }

  /** A local name may be reused by any function, but must not be a macro or hide a name at file scope. */
  locals(): Locals {
    const local = (wanted: string): string => {
      let name = wanted;
      for (let n = 1; this.isMacro(name) || this.declared.has(name) || this.isEnumerator(name); n++)
        name = `${wanted}_${n}`;
      return name;
    };
    return { a: local('a'), b: local('b'), v: local('v'), r: local('r') };
  }

  private isEnumerator(name: string): boolean {
    const { sources } = this.survey;
    if (!this.enumerators) {
      this.enumerators = new Set();
      for (const keyword of sources.occurrencesOf('enum')) {
        const { end } = sources.tokensOf(sources.file(keyword));
        const text = (token: number): string => (token < end ? sources.text(token) : ';');
        let token = text(keyword + 1) === '{' ? keyword + 1 : keyword + 2;
        if (text(token) !== '{') continue;
        while (text(++token) !== '}' && text(token) !== ';') this.enumerators.add(text(token));
      }
    }
    return this.enumerators.has(name);
  }
}
