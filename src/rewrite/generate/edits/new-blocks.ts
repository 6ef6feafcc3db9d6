/** Replaces each weak typedef with its block, or with its `new_type` line. */
import { cached, groupBy } from '../../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Edit } from '../../../base/edit/apply.js';
import { attributeNamed, inheritedAttributes } from '../../../c/parse/attributes.js';
import type { Directive } from '../../../c/lex/directives.js';
import type { Sources, SourceToken } from '../../../c/lex/provenance.js';
import { enclosingCalls, inMacrosNamed } from '../../../c/outline/calls.js';
import { Outline } from '../../../c/outline/index.js';
import { isFault, textsOf } from '../../../c/outline/tree.js';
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
import { unpacker } from './packing.js';
import { declarationOf, type Lines, renaming, replacement } from './replace.js';

export function replaceTypedefs(declaring: Declaring, all: readonly Respelled[]) {
  const { project, survey, blueprints, locals } = declaring;
  const { header } = blueprints;
  const nameAt = ({ declaration, blueprint }: Respelled): number =>
    declaratorOf(declaration.shape, blueprint.name).nameAt;
  const inOrder = all.toSorted((a, b) => a.declaration.start - b.declaration.start || nameAt(a) - nameAt(b));
  const includes = header ? includeLines(header.path, inOrder, survey.sources) : new Map<Respelled, string>();
  const unpacked = unpacker(survey.sources);
  const edits: TextEdit[] = [];
  const diagnostics: Diagnostic[] = [];
  const lastEnd = new Map<SourceFile, number>();
  for (const group of groupBy(inOrder, ({ declaration }) => declaration.shape.tokens[0]!.origin).values()) {
    const { declaration, useSiteEdits } = group[0]!;
    const { file, start } = declaration;
    const blocks = new Map<string, Lines>();
    for (const weak of group) {
      const clash = tagClash(survey.sources, weak);
      diagnostics.push(...clash.diagnostics);
      blocks.set(weak.blueprint.name, linesOf(weak, newBlock(declaring, weak, clash.edits), includes.get(weak)));
    }
    const renamed = group.map(({ blueprint }) =>
      renaming(survey.sources, declaration, blueprint.name, blueprint.names.raw),
    );
    const kept = [...renamed, ...distinct(group.flatMap(({ base }) => base.edits))];
    const replaced = replacement(declaration, blocks, kept, useSiteEdits);
    const edit = declaration.shape.body ? replaced : unpacked(file, replaced);
    // Of two typedefs on one line, the first has broken the line already.
    edits.push(lastEnd.get(file) === start ? { ...edit, file, start, text: edit.text.trimStart() } : { ...edit, file });
    lastEnd.set(file, edit.end);
  }

  const newFiles = new Map<string, string>();
  const user = inOrder.find((weak) => includes.has(weak))?.declaration;
  if (header && user && !project.read(header.path))
    newFiles.set(header.path, headerText(header, locals, layoutAt(user.file.text, user.start).newline));
  return { edits, newFiles, diagnostics };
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

const baseNameOf = ({ base, blueprint }: Respelled): string => blueprint.names[base.qualifiers ? 'base' : 'raw'];

function tagOf({ variants }: Respelled): string | undefined {
  const base = bare(variants[0]!.type);
  return base.kind === 'record' ? base.structure.tag : base.kind === 'integer' ? base.enumeration?.tag : undefined;
}

/** Whether the block holds the body of an enum, and declares it as `T_raw`. */
const canNameEnum = ({ declaration, base, kind }: Respelled): boolean =>
  declaration.shape.body !== undefined && kind === 'integer' && !declaration.staysInPlace && !base.qualifiers;

/** The tokens that may spell the name as the tag of an enum, in any arm or through a macro. */
function usesAsTag(name: string, sources: Sources): SourceToken[] {
  const outline = Outline.of(sources);
  const textAround = (token: SourceToken) => sources.macroAt(token) ?? outline.pieceAt(token);
  // Only text that has the keyword is worth parsing.
  const withKeyword = new Set(sources.occurrencesOf('enum').map(textAround));
  const macros = new Map<string, boolean>();
  const bringsKeyword = (macro: string): boolean =>
    cached(macros, macro, () => inMacrosNamed([macro], sources).some((token) => sources.text(token) === 'enum'));
  return sources.occurrencesOf(name).filter((token) => {
    if ([...enclosingCalls(token, sources)].some((call) => bringsKeyword(call.name))) return true;
    const leaves = withKeyword.has(textAround(token)) ? outline.leavesAt(token) : [];
    return leaves.some((leaf) =>
      isFault(leaf) ? textsOf(sources, leaf.first - 1, token).includes('enum') : leaf.parent?.type === 'enum_specifier',
    );
  });
}

/**
 * In C++ a tag is a type name, so `enum colour` cannot stand beside a struct whose typedef is `colour`. The tag takes
 * the name of the base if nothing else spells it, and draws a warning otherwise.
 */
function tagClash(sources: Sources, weak: Respelled): { edits: Edit[]; diagnostics: Diagnostic[] } {
  const { declaration } = weak;
  const { name, nameToken } = weak.variants[0]!;
  const { scalar } = weak.blueprint;
  if (tagOf(weak) !== name) return { edits: [], diagnostics: [] };
  const [use, ...others] = usesAsTag(name, sources);
  const isOwn = declaration.shape.body && declaration.shape.tokens.some(({ origin }) => origin === use);
  if (isOwn && others.length === 0 && (scalar ? canNameEnum(weak) : !declaration.staysInPlace))
    return { edits: [{ start: sources.start(use!), end: sources.end(use!), text: baseNameOf(weak) }], diagnostics: [] };
  if (scalar?.cxx) return { edits: [], diagnostics: [] };
  const message = `${name} is also the tag of its base, so the file will no longer compile as C++`;
  return { edits: [], diagnostics: [diagnostic('tag-clash', message, sources.place(nameToken), { types: [name] })] };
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
    namesEnum: switchable && canNameEnum(weak) && (tagEdits.length > 0 || tagOf(weak) === undefined),
    base: direct ?? baseNameOf(weak),
    baseDeclaration: declaration.staysInPlace || direct ? undefined : declarationOf(declaration, index, index, edits),
    qualifiers: base.qualifiers,
    unassignable: variants.some(({ type }) => hasConstMember(type)),
    operations: new Set([...standingFor(kind, role), ...needed.operations]),
    raw: needed.raw || switchable,
    mayAlias: needed.mayAlias || variants.some(aliasesAnything),
  };
}

function linesOf({ blueprint }: Respelled, block: Block, include: string | undefined): Lines {
  if (blueprint.asMacro) return (comment) => [...(include ? [include] : []), ...invocationLines(block, comment)];
  const commented = block.qualifiers ? 'qualified' : 'struct';
  return (comment) => [
    beginMarker(blueprint.name, formatOf(block.scalar)),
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
