/** Reads a block that an earlier run wrote. It goes by tokens, so a formatter may have been over it since. */
import { operationOf } from '../../../../codemods/support/spelling.js';
import type { SourceFile } from '../../../project/model.js';
import { INLINE, MAY_ALIAS, type Preamble } from './preamble.js';
import type { Key } from './parts.js';
import { parseSwitch, type Switch } from './switch.js';
import { idiomIn } from './idioms.js';
import type { BaseKind } from '../kinds.js';
import { textOf } from '../text.js';
import { HELPER_KINDS, isVariantOf, type Names, type NameKind, NAME_KINDS, usualName } from '../blueprints/names.js';
import { parseRole, type Role as TypeRole } from '../../../decide/roles/model.js';
import { type Region, ROLE_MARKER } from '../../../project/files/markers.js';
import type { Edit } from '../../../base/edit/apply.js';
import { SourceStore } from '../../../c/lex/sources.js';
import { cutIntoPieces } from '../../../c/outline/pieces.js';
import { tokensFrom } from '../../../c/outline/tree.js';

/** A directive, a declaration or a function; `text` has one space between tokens. */
export interface Statement extends Edit {
  readonly tokens: readonly Edit[];
}

export interface ExistingBlock<File = SourceFile> {
  readonly file: File;
  readonly region: Region;
  readonly statements: readonly Statement[];
  readonly parts: ReadonlyMap<Key, Statement>;
  readonly names: Partial<Names>;
  readonly kind: BaseKind;
  readonly role: TypeRole | undefined;
  readonly base: string;
  readonly qualifiers: string;
  readonly mayAlias: boolean;
  readonly scalar: Switch | undefined;
  /** The macros that it defines in every build. */
  readonly preamble: readonly Preamble[];
}

/** In the order in which they end. */
function statementsOf(text: string, region: Region): Statement[] {
  const sources = new SourceStore();
  const lexed = sources.tokensOfText(region.subject, text.slice(region.start, region.end));
  const code = cutIntoPieces(lexed, sources).map(({ first, last }) =>
    tokensFrom(first, last + 1).filter((token) => !sources.inDirective(token)),
  );
  return [...code, ...lexed.directives.map(({ hash, end }) => tokensFrom(hash, end))]
    .filter((run) => run.length > 0)
    .sort((a, b) => a.at(-1)! - b.at(-1)!)
    .map((run) => {
      const tokens = run.map((token) => ({
        text: sources.text(token),
        start: region.start + sources.start(token),
        end: region.start + sources.end(token),
      }));
      return { tokens, text: textOf(tokens), start: tokens[0]!.start, end: tokens.at(-1)!.end };
    });
}

/** A token is `[^ ]+` and not `\S+`, since the last byte of `à` would count as a no-break space. */
const STRUCT = new RegExp(`^typedef struct (${MAY_ALIAS} )?\\{ ([^;]+) ([^ ]+) ; \\} ([^ ]+) ;$`);

/** A function is recognised by its body, since it may have been renamed. */
function roleOfFunction(text: string): NameKind | undefined {
  const body = text.slice(text.indexOf('{'));
  if (!body.startsWith('{ return')) return 'wrap';
  if (/^\{ return [^ ]+ \. [^ ]+ ; \}$/.test(body)) return 'unwrap';
  if (/^\{ return [^ ]+ \( [^ ]+ \) ; \}$/.test(body)) return 'typed';
  const binary = /\. [^ ]+ ([^ ]+) [^ ]+ \. /.exec(body)?.[1];
  const operator = binary ?? /([-~]) [^ ]+ \. /.exec(body)?.[1];
  return operationOf(operator, binary === undefined);
}

/** A macro of a type's role, such as `#define diff_T(a, b) D_(value_T(a) - value_T(b))`. */
function roleOfMacro(text: string): NameKind | undefined {
  const [, left, operator, right] =
    /^# define [^ ]+ \( [^ ]+ , [^ ]+ \) [^ ]+ \( ([^ ]+) \( [^ ]+ \) ([-+*]) ([^ ]+ )?\( [^ ]+ \) \)$/.exec(text) ??
    [];
  if (operator === '-') return right?.slice(0, -1) === left ? 'diff' : 'sub';
  return operator === '+' ? 'add' : operator === '*' ? 'scale' : undefined;
}

/** The `#if` and the `#else` of the conditional in whose last arm the struct stands. */
function conditionalAround(statements: readonly Statement[], struct: Statement): Statement[] {
  const open: Statement[][] = [];
  for (const statement of statements.slice(0, statements.indexOf(struct))) {
    if (statement.text.startsWith('# if')) open.push([statement]);
    else if (statement.text.startsWith('# el')) open.at(-1)?.push(statement);
    else if (statement.text.startsWith('# endif')) open.pop();
  }
  return open.findLast((arms) => arms.length === 2 && arms[1]!.text === '# else') ?? [];
}

/** The switch, the statements of the scalar form, and its macros by name. There are none in a block with one form. */
function scalarArmOf(statements: readonly Statement[], struct: Statement, type: string) {
  const [opener, otherwise] = conditionalAround(statements, struct);
  const scalar = opener && parseSwitch(opener.text, type);
  const arm = scalar ? statements.slice(statements.indexOf(opener) + 1, statements.indexOf(otherwise!)) : [];
  const defines = arm.filter(({ text }) => text.startsWith('# define '));
  const macros = new Map(defines.map((each) => [each.tokens[2]?.text, each]));
  return { scalar, opener: scalar && opener, otherwise: otherwise!, arm, macros };
}

/** Undefined if the region no longer holds the type's struct. */
export function readBlock<File extends { readonly text: string }>(
  file: File,
  region: Region,
): ExistingBlock<File> | undefined {
  const type = region.subject;
  const statements = statementsOf(file.text, region);
  const struct = statements.findLast(({ text }) => STRUCT.test(text));
  if (!struct) return undefined;
  const [, attribute, base = '', field = '', structName = ''] = STRUCT.exec(struct.text)!;
  const parts = new Map<Key, Statement>([['struct', struct]]);
  const names: Partial<Record<NameKind, string>> = {};
  const found = (role: NameKind, name: string, statement: Statement): void => {
    names[role] = name;
    parts.set(role, statement);
  };
  const isNamed = (name: string, role: NameKind): boolean =>
    isVariantOf(name, usualName(type, role, 'operation-first'));

  const { scalar, opener, otherwise, arm, macros } = scalarArmOf(statements, struct, type);
  const rest = statements.filter((statement) => !arm.includes(statement));

  let qualifiers = '';
  for (const [i, statement] of rest.entries()) {
    const { text, tokens } = statement;
    const macro = roleOfMacro(text);
    const defined = idiomIn(text, names);
    if (opener && text === `# define ${base} ${type}` && rest[i - 1]?.text === opener.text)
      parts.set('enum name', rest[i - 1]!);
    else if (defined) found(defined.idiom, defined.name, statement);
    else if (macro) names[macro] = tokens[2]!.text;
    else if (tokens[0]!.text === INLINE || /^static .*\) \{ .*\}$/.test(text)) {
      const role = roleOfFunction(text);
      const name = tokens[tokens.findIndex((token) => token.text === '(') - 1]?.text ?? '';
      // A function that someone has added by hand must not take the place of ours.
      const isOurs = role === 'typed' ? macros.has(name) : role && (tokens[0]!.text === INLINE || !names[role]);
      if (role && isOurs) found(role, name, statement);
    } else if (text.endsWith(` ${structName} ${type} ;`)) {
      qualifiers = textOf(tokens.slice(1, -3));
      names.plain = structName;
      parts.set('qualified', statement);
    } else if (text.startsWith('# ifndef ') && isNamed(tokens[2]!.text, 'guard')) {
      found('guard', tokens[2]!.text, statement);
    } else if (statement !== struct && (text.startsWith('# define ') || tokens[0]!.text !== '#')) {
      for (const { text: name } of tokens[0]!.text === '#' ? tokens.slice(2, 3) : tokens) {
        const role = HELPER_KINDS.find((helper) => isNamed(name, helper));
        if (role && names[role] !== name) found(role, name, statement);
      }
    }
  }
  // The typedef that names the base stays outside the region when it also declares something else.
  if (!names.raw && !qualifiers && isNamed(base, 'raw')) found('raw', base, struct);

  if (opener) parts.set('if', opener).set('else', otherwise);
  for (const statement of arm) {
    if (statement.text.startsWith('typedef ')) parts.set('scalar type', statement);
    if (statement.text.includes('template <')) parts.set('scalar wrap', statement);
  }
  for (const role of NAME_KINDS) {
    const macro = macros.get(names[role]);
    if (macro) parts.set(`scalar ${role}`, macro);
  }
  return {
    file,
    region,
    statements,
    parts,
    names: { ...names, field },
    kind: kindOfBlock(statements, parts),
    role: parseRole(ROLE_MARKER.exec(file.text.slice(region.start, region.end))?.[1] ?? ''),
    base,
    qualifiers,
    mayAlias: attribute !== undefined,
    scalar,
    preamble: parts.has('guard')
      ? []
      : preambleIn(opener ? statements.slice(0, statements.indexOf(opener)) : statements),
  };
}

const preambleIn = (statements: readonly Statement[]): Preamble[] =>
  ([INLINE, MAY_ALIAS] as const).filter((macro) =>
    statements.some(({ text }) => text.startsWith(`# define ${macro} `)),
  );

function kindOfBlock(statements: readonly Statement[], parts: ReadonlyMap<Key, Statement>): BaseKind {
  if (statements.some(({ text }) => text.includes('-Wfloat-equal'))) return parts.has('gt') ? 'floating' : 'complex';
  const arithmetic = parts.get('add') ?? parts.get('sub') ?? parts.get('mul') ?? parts.get('div') ?? parts.get('and');
  if (arithmetic) return arithmetic.text.includes('!= 0') ? 'boolean' : 'integer';
  if (parts.has('gt')) return 'integer';
  if (parts.has('eq') || parts.has('neq')) return 'pointer';
  return parts.has('wrap') ? 'record' : 'array';
}
