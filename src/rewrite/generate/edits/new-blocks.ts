/** Replaces each weak typedef with its block, with an `#include` of that, or with its `new_type` line. */
import { cached, groupBy } from '../../../base/collections.js';
import type { Diagnostic } from '../../../base/diagnostics/index.js';
import type { Edit } from '../../../base/edit/apply.js';
import { attributeNamed, inheritedAttributes } from '../../../c/parse/attributes.js';
import type { Directive } from '../../../c/lex/directives.js';
import type { Sources, SourceToken } from '../../../c/lex/provenance.js';
import { bare, CONST, type CType, qualifiersOf, type Typedef } from '../../../c/types/types.js';
import { beginMarker, END_MARKER } from '../../../project/files/markers.js';
import { includeOf } from '../../../project/includes/include-line.js';
import type { SourceFile, TextEdit } from '../../../project/model.js';
import { partsOf } from '../blocks/block.js';
import type { Block } from '../blocks/parts.js';
import { formatOf } from '../blocks/switch.js';
import { standingFor } from '../kinds.js';
import { headerText } from '../macro-form/header.js';
import { invocationLines } from '../macro-form/invocation.js';
import { layoutAt } from '../text.js';
import { declaratorOf } from '../typedefs/locate.js';
import { distinct, type Respelled } from './bases.js';
import { type Declaring, neededBlock } from './needed.js';
import { OwnHeaders } from './own-headers.js';
import { unpacker } from './packing.js';
import { declarationOf, type Lines, renaming, replacement } from './replace.js';
import { Preambles } from './sharing.js';
import { baseNameOf, namesEnum, tagClash } from './tags.js';

export function replaceTypedefs(declaring: Declaring, all: readonly Respelled[]) {
  const { project, survey, blueprints, locals } = declaring;
  const { header } = blueprints;
  const nameAt = ({ declaration, blueprint }: Respelled): number =>
    declaratorOf(declaration.shape, blueprint.name).nameAt;
  const inOrder = all.toSorted((a, b) => a.declaration.start - b.declaration.start || nameAt(a) - nameAt(b));
  const existing = [...blueprints.byName.values()].flatMap(({ blocks }) => blocks);
  const includes = header ? includeLines(header.path, inOrder, survey.sources) : new Map<Respelled, string>();
  const headers = new OwnHeaders(project, survey.sources);
  const placing = { ...declaring, includes, headers, preambles: new Preambles(survey.sources, existing) };
  const unpacked = unpacker(survey.sources);
  const edits: TextEdit[] = [];
  const diagnostics: Diagnostic[] = [];
  const lastEnd = new Map<SourceFile, number>();
  for (const group of groupBy(inOrder, ({ declaration }) => declaration.shape.tokens[0]!.origin).values()) {
    const { declaration, kind } = group[0]!;
    const { file, start } = declaration;
    const replaced = replaceDeclaration(placing, group);
    diagnostics.push(...replaced.diagnostics);
    // The body of a struct must stay as packed as it was.
    const edit = declaration.shape.body && kind !== 'integer' ? replaced.edit : unpacked(file, replaced.edit);
    // Of two typedefs on one line, the first has broken the line already.
    edits.push(lastEnd.get(file) === start ? { ...edit, file, start, text: edit.text.trimStart() } : { ...edit, file });
    lastEnd.set(file, edit.end);
  }

  const newFiles = new Map(headers.texts);
  const user = inOrder.find((weak) => includes.has(weak))?.declaration;
  if (header && user && !project.read(header.path))
    newFiles.set(header.path, headerText(header, locals, layoutAt(user.file.text, user.start).newline));
  return { edits, newFiles, diagnostics: [...diagnostics, ...headers.notes] };
}

interface Placing extends Declaring {
  readonly includes: ReadonlyMap<Respelled, string>;
  readonly headers: OwnHeaders;
  readonly preambles: Preambles;
}

/** `group` holds the declarators of one declaration that get a block. */
function replaceDeclaration(placing: Placing, group: readonly Respelled[]) {
  const { sources } = placing.survey;
  const first = group[0]!;
  const clashes = group.map((weak) => tagClash(sources, weak));
  const moved = group.filter((weak) => placing.headers.admit(weak));
  // People look for the enumerators in the header that they read, so only the block leaves it.
  const keepsBody =
    moved.includes(first) &&
    first.declaration.shape.body &&
    !first.base.qualifiers &&
    !namesEnum(first, clashes[0]!.edits);
  const declaration = keepsBody ? { ...first.declaration, staysInPlace: true } : first.declaration;
  const blocks = group.map((weak, i): [string, Lines] => {
    const block = newBlock(placing, { ...weak, declaration }, clashes[i]!.edits);
    return [weak.blueprint.name, linesOf(placing, weak, block, moved.includes(weak))];
  });
  const kept = [
    ...group.map(({ blueprint }) => renaming(sources, declaration, blueprint.name, blueprint.names.raw)),
    ...distinct(group.flatMap(({ base }) => base.edits)),
    ...clashes.flatMap(({ edits }) => edits),
  ];
  return {
    edit: replacement(declaration, new Map(blocks), kept, first.useSiteEdits),
    diagnostics: clashes.flatMap(({ diagnostics }) => diagnostics),
  };
}

/** The `new_type` lines that need an `#include` before them, as no earlier one is compiled whenever they are. */
function includeLines(header: string, inOrder: readonly Respelled[], sources: Sources): Map<Respelled, string> {
  const lines = new Map<Respelled, string>();
  const included = new Map<SourceFile, SourceToken[]>();
  for (const weak of inOrder.filter(({ blueprint }) => blueprint.asMacro)) {
    const { file, shape } = weak.declaration;
    const [line, first] = [includeOf(header, file), shape.tokens[0]!.origin];
    const isLine = ({ hash }: Directive): boolean => file.text.startsWith(line, sources.start(hash));
    const earlier = cached(included, file, () =>
      sources
        .tokensOf(file)
        .directives.filter(isLine)
        .map(({ hash }) => hash),
    );
    if (earlier.some((at) => at <= first && first < (sources.armAt(at)?.next?.hash ?? Infinity))) continue;
    earlier.push(first);
    lines.set(weak, line);
  }
  return lines;
}

function newBlock(declaring: Declaring, weak: Respelled, tagEdits: readonly Edit[]): Block {
  const { blueprint, declaration, variants, kind, base } = weak;
  const { name, role, switchable, scalar } = blueprint;
  const needed = neededBlock(declaring, blueprint, kind, declaration.file);
  // The member is `int value` where it can be. Otherwise the old typedef is kept, as `typedef char *T_raw;`.
  const direct =
    declaration.staysInPlace || switchable || base.qualifiers || weak.isExtension ? undefined : base.simple;
  const index = declaration.shape.declarators.findIndex((declarator) => declarator.name === name);
  const edits = [...base.edits, ...tagEdits, renaming(declaring.survey.sources, declaration, name, baseNameOf(weak))];
  return {
    ...needed,
    scalar,
    namesEnum: namesEnum(weak, tagEdits),
    base: direct ?? baseNameOf(weak),
    baseDeclaration: declaration.staysInPlace || direct ? undefined : declarationOf(declaration, index, index, edits),
    qualifiers: base.qualifiers,
    unassignable: variants.some(({ type }) => hasConstMember(type)),
    operations: new Set([...standingFor(kind, role), ...needed.operations]),
    raw: needed.raw || switchable,
    mayAlias: needed.mayAlias || variants.some(aliasesAnything),
  };
}

function linesOf({ includes, headers, preambles }: Placing, weak: Respelled, block: Block, isMoved: boolean): Lines {
  const include = includes.get(weak);
  if (weak.blueprint.asMacro) return (comment) => [...(include ? [include] : []), ...invocationLines(block, comment)];
  if (isMoved) {
    const line = headers.include(weak, blockLines({ ...block, guarded: true, inMainFile: false }, ''));
    return (comment) => [line + comment];
  }
  const shared = preambles.share(block, weak.declaration);
  return (comment) => blockLines(shared, comment);
}

function blockLines(block: Block, comment: string): string[] {
  const commented = block.qualifiers ? 'qualified' : 'struct';
  return [
    beginMarker(block.names.type, formatOf(block.scalar)),
    ...partsOf(block).flatMap(({ key, lines }) => (key === commented ? [lines[0]! + comment] : lines)),
    END_MARKER,
  ];
}

/** Whether an lvalue of this type may read and write any object, as a `char` may (C11 6.5p7). */
function aliasesAnything({ type, attributes }: Typedef): boolean {
  const base = bare(type);
  const isCharacter = base.kind === 'integer' && base.enumeration === undefined && base.name.endsWith('char');
  return isCharacter || attributeNamed([...attributes, ...inheritedAttributes(type)], 'may_alias') !== undefined;
}

function hasConstMember(type: CType): boolean {
  const base = bare(type);
  const members = base.kind === 'record' ? (base.structure.members ?? []) : [];
  const parts = base.kind === 'array' ? [base.of] : members.map((member) => member.type);
  return parts.some((part) => (qualifiersOf(part) & CONST) !== 0 || hasConstMember(part));
}
