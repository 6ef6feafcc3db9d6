/** Places a new typedef where all its users see it: after its base's, in one of their files, or in a new header. */
import { dirname } from 'node:path';
import { groupBy, reachable } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { Outline } from '../../c/outline/index.js';
import type { CType } from '../../c/types/types.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import { includeOf } from '../../project/includes/include-line.js';
import type { Project, SourceFile, TextEdit } from '../../project/model.js';
import { spellUnqualified } from './bases.js';
import { headerNamer } from './header-name.js';
import type { Respellable } from './model.js';
import { lineEndOf } from './respell.js';
import type { Specifiers } from './specifiers.js';
import { conditional, definitionsOf, isReadTwiceOutside, type Layout, pointsOf, Visibility } from './visibility.js';

export interface NewType {
  readonly name: string;
  /** As the first seed spells it, and as every user can. */
  readonly base: CType;
  readonly root: CType;
  /** The first is a seed. */
  readonly users: readonly Respellable[];
}

/** A token that must see the name, and the start of its declaration or function at file scope. */
interface Need {
  readonly token: SourceToken;
  readonly top: SourceToken;
}

interface Home {
  readonly edits: readonly TextEdit[];
  readonly header?: { readonly path: string; readonly text: string };
}

const STANDARD_HEADERS = [
  [/^u?int(?:_least|_fast|ptr|max)?\d*_t$/, 'stdint.h'],
  [/^(?:size|ptrdiff|wchar)_t$/, 'stddef.h'],
] as const;

/** A user in a list of members that other files include needs the name in each of those, where the list is included. */
function needsOf(users: readonly Respellable[], { sources, includes }: Layout): Need[] {
  const linesAround = (token: SourceToken): SourceToken[] => {
    const lexed = sources.lexedAt(token);
    return includes.isFragment(lexed) ? includes.linesTo(lexed).map(({ hash }) => hash) : [];
  };
  return [...groupBy(users, ({ token }) => sources.file(token)).values()].flatMap((own) => {
    const [, ...lines] = reachable(own[0]!.token, linesAround);
    const outermost = lines.filter((hash) => linesAround(hash).length === 0);
    if (outermost.length > 0)
      return outermost.map((token) => ({ token, top: includes.declarationAround(token) ?? token }));
    return own.map(({ text: { top, type } }) => ({
      top,
      token: sources.file(top) === sources.file(type[0]) ? type[0] : top,
    }));
  });
}

/** The place before the declaration at `top` as any build has it, and outside each arm that lacks `token`. */
function anchorOf({ top, token }: Need, specifiers: Specifiers, sources: SourceStore): SourceToken {
  const anchor = Math.min(top, specifiers.before(top).first);
  const arm = sources.armAt(anchor);
  return arm && arm.next!.hash < token ? anchorOf({ top: arm.opener!.hash, token }, specifiers, sources) : anchor;
}

/** Whether a declaration stands in the arm itself. If none does, the assembler may be reading there. */
function holdsC(arm: Directive | undefined, lexed: LexedFile, sources: SourceStore): boolean {
  const outline = Outline.of(sources);
  for (
    let piece = outline.pieceAt(lexed.first);
    piece;
    piece = piece.last + 1 < lexed.end ? outline.pieceAt(piece.last + 1) : undefined
  )
    if (sources.armAt(piece.last) === arm && /^[;}]$/.test(sources.text(piece.last))) return true;
  return false;
}

/** Inserts a line above the comments that lead up to the token, but below any that a blank line sets apart. */
function insertBefore(token: SourceToken, line: string, sources: SourceStore): TextEdit {
  const { file, first } = sources.lexedAt(token);
  const [from, to] = [token === first ? 0 : sources.end(token - 1), sources.start(token)];
  const end = lineEndOf(file.text);
  const gap = file.text.slice(from, to).replace(/\/\*[^]*?\*\/|\/\/.*/g, (comment) => 'x'.repeat(comment.length));
  const blank = [...gap.matchAll(/\n[ \t]*\r?\n/g)].at(-1);
  const nextLine = token === first && !gap.includes('x') ? 0 : gap.indexOf('\n') + 1;
  const lineStart = blank ? blank.index + blank[0].length : nextLine;
  if (lineStart === 0 && token !== first) return { file, start: to, end: to, text: end + line + end };
  return { file, start: from + lineStart, end: from + lineStart, text: line + end + (blank ? end : '') };
}

/**
 * The last token of the project's own typedef of `base`, or of the `#if` around it, if the definitions are in one file.
 * A typedef there is declared by each of `points`.
 */
function endOfDefinition(base: CType, layout: Layout): { after: SourceToken; points: SourceToken[] } | undefined {
  if (base.kind !== 'named' || !base.typedef.owned || base.typedef.generated) return undefined;
  const { sources } = layout;
  const names = definitionsOf(base.typedef.name, sources).sort((a, b) => a - b);
  if (new Set(names.map((name) => sources.file(name))).size !== 1) return undefined;
  const { last } = Outline.of(sources).pieceAt(names.at(-1)!)!;
  // Where an arm leaves the typedef out, the base may come from elsewhere, and so its uses show nothing.
  if (!new Visibility(layout, names).isAtEndOf(sources.lexedAt(last)))
    return names.length === 1 ? { after: last, points: names } : undefined;
  let after = last;
  for (let arm = conditional(sources.armAt(last), sources); arm; arm = conditional(arm.parent, sources)) {
    while (arm.next) arm = arm.next;
    after = arm.end - 1;
  }
  return { after, points: pointsOf(base.typedef.name, layout) };
}

function insertAfter(token: SourceToken, line: string, sources: SourceStore): TextEdit {
  const file = sources.file(token);
  const rest = /^(?:[ \t]|\/\*[^]*?\*\/|\/\/.*)*/.exec(file.text.slice(sources.end(token)))![0];
  const at = sources.end(token) + rest.length;
  return { file, start: at, end: at, text: lineEndOf(file.text) + line };
}

export function homeOf(type: NewType, project: Project, layout: Layout, specifiers: Specifiers): Home {
  const { name, base, root, users } = type;
  const { sources, includes } = layout;
  const needs = needsOf(users, layout);
  const unserved = (points: readonly SourceToken[], all: readonly Need[]): Need[] => {
    const visibility = new Visibility(layout, points);
    return all.filter(({ token }) => !visibility.isAt(token));
  };
  const serves = (points: readonly SourceToken[], all: readonly Need[]): boolean => {
    const visibility = new Visibility(layout, points);
    return all.every(({ token }) => visibility.isAt(token));
  };
  // A block cannot be repeated as a prototype can. A header of its own is plainer than a guard around it.
  const isMetOnce = (token: SourceToken): boolean => !isReadTwiceOutside(sources.lexedAt(token), sources, includes);
  const { after, points: implied = [] } = endOfDefinition(base, layout) ?? {};
  const isEarlier = ({ token }: Need): boolean => token < after! && sources.file(token) === sources.file(after!);
  if (after !== undefined && !needs.some(isEarlier) && serves(implied, needs) && isMetOnce(after))
    return { edits: [insertAfter(after, `typedef ${spellUnqualified(base)} ${name};`, sources)] };

  // The place before a file's first user, and then those before each `#if` around it where a typedef can stand.
  const spelled = spellUnqualified(root);
  const ofRoot = root.kind === 'named' ? new Visibility(layout, pointsOf(spelled, layout)) : undefined;
  const anchorsFor = (first: Need): SourceToken[] => {
    const anchors = [anchorOf(first, specifiers, sources)];
    for (let arm = conditional(sources.armAt(anchors[0]!), sources); arm; arm = conditional(arm.parent, sources)) {
      const anchor = anchorOf({ ...first, top: arm.opener!.hash }, specifiers, sources);
      if (holdsC(sources.armAt(anchor), sources.lexedAt(anchor), sources) && ofRoot?.isAt(anchor) !== false)
        anchors.push(anchor);
    }
    return anchors;
  };
  const byFile = groupBy(needs, ({ token }) => sources.lexedAt(token));
  for (const own of byFile.values()) own.sort((a, b) => a.token - b.token);
  const common = [...byFile.values()]
    .flatMap((own) => anchorsFor(own[0]!))
    .find((anchor) => serves([anchor], needs) && isMetOnce(anchor));
  if (common !== undefined) return { edits: [insertBefore(common, `typedef ${spelled} ${name};`, sources)] };

  // A file that includes fewer of the others gets its `#include` first, as that may serve those which include it.
  const files = [...byFile.keys()];
  const ranks = new Map(files.map((from) => [from, files.filter((to) => includes.reaches(from, to)).length]));
  const points: SourceToken[] = [];
  for (const lexed of files.toSorted((a, b) => ranks.get(a)! - ranks.get(b)!)) {
    // Each anchor serves at least the first of those that are left.
    for (let left = unserved(points, byFile.get(lexed)!); left.length > 0; left = unserved(points, left.slice(1))) {
      const anchors = anchorsFor(left[0]!);
      points.push(anchors.find((anchor) => serves([anchor], left)) ?? anchors[0]!);
    }
  }
  // A header that is installed can include only what is installed with it.
  const isPublic = ({ file }: LexedFile): boolean => file.display.split('/').includes('include');
  const header = newHeader(name, spelled, (files.find(isPublic) ?? files[0]!).file, project, sources);
  return { edits: points.map((at) => insertBefore(at, includeOf(header.path, sources.file(at)), sources)), header };
}

function newHeader(
  name: string,
  base: string,
  beside: SourceFile,
  project: Project,
  sources: SourceStore,
): NonNullable<Home['header']> {
  const path = headerNamer(project, sources)(
    dirname(beside.path),
    (n) => `${asCharacters(name)}${'_type'.repeat(n - 1)}.h`,
  );
  let guard = `${name.replace(/[a-z]+/g, (letters) => letters.toUpperCase())}_TYPE_H`;
  while (sources.isSpelled(guard)) guard = `${guard}_INCLUDED`;
  // A project that defines `uint32_t` for itself may have no `<stdint.h>`, or one that disagrees.
  const standard = definitionsOf(base, sources).length > 0 ? [] : STANDARD_HEADERS;
  const needed = standard.flatMap(([names, header]) => (names.test(base) ? [`#include <${header}>`, ''] : []));
  const lines = [`#ifndef ${guard}`, `#define ${guard}`, '', ...needed, `typedef ${base} ${name};`, '', '#endif', ''];
  return { path, text: lines.join(lineEndOf(beside.text)) };
}
