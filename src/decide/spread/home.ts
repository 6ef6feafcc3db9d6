/** Places a new typedef where all its users see it: after its base's, in one of their files, or in a new header. */
import { dirname, join } from 'node:path';
import { groupBy } from '../../base/collections.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { Outline } from '../../c/outline/index.js';
import type { CType } from '../../c/types/types.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import { includeOf } from '../../project/includes/include-line.js';
import type { Project, SourceFile, TextEdit } from '../../project/model.js';
import { spellUnqualified } from './bases.js';
import type { Respellable } from './model.js';
import { lineEndOf } from './respell.js';
import { type Includes, outermostArm, Visibility } from './visibility.js';

interface Home {
  readonly edits: readonly TextEdit[];
  readonly header?: { readonly path: string; readonly text: string };
}

const STANDARD_HEADERS = [
  [/^u?int(?:_least|_fast|ptr|max)?\d*_t$/, 'stdint.h'],
  [/^(?:size|ptrdiff|wchar)_t$/, 'stddef.h'],
] as const;

/** The tokens of code that spell a name, which must be declared by then. */
export const usesOf = (name: string, sources: SourceStore): SourceToken[] =>
  sources.occurrencesOf(name).filter((token) => !sources.inDirective(token));

/** Where the typedef must stand for a file's users: before the first, and outside any `#if` that lacks one of them. */
function anchorOf(users: readonly Respellable[], sources: SourceStore): SourceToken {
  const top = users.reduce((least, { text }) => Math.min(least, text.top), Infinity);
  const arm = outermostArm(top, sources);
  if (!arm) return top;
  const isAlone = users.every(({ token }) => outermostArm(token, sources) === arm) && sources.armAt(top) === arm;
  return isAlone ? top : arm.opener!.hash;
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

/** The last token of the project's own typedef of `base`, or of the `#if` around it, if all its arms are in one file. */
function endOfDefinition(base: CType, sources: SourceStore): SourceToken | undefined {
  if (base.kind !== 'named' || !base.typedef.owned || base.typedef.generated) return undefined;
  const outline = Outline.of(sources);
  const names = outline.typedefsOf(base.typedef.name).map(({ last }) => last);
  const files = new Set(names.map((name) => sources.file(name)));
  if (files.size !== 1 || names.some((name) => sources.inDirective(name))) return undefined;
  let arm = outermostArm(names.at(-1)!, sources);
  while (arm?.next) arm = arm.next;
  return arm ? arm.end - 1 : outline.pieceAt(names.at(-1)!)!.last;
}

function insertAfter(token: SourceToken, line: string, sources: SourceStore): TextEdit {
  const file = sources.file(token);
  const rest = /^(?:[ \t]|\/\*[^]*?\*\/|\/\/.*)*/.exec(file.text.slice(sources.end(token)))![0];
  const at = sources.end(token) + rest.length;
  return { file, start: at, end: at, text: lineEndOf(file.text) + line };
}

export function homeOf(
  name: string,
  base: CType,
  /** The first is a seed. */
  users: readonly Respellable[],
  project: Project,
  sources: SourceStore,
  includes: Includes,
): Home {
  const spelled = spellUnqualified(base);
  const typedef = `typedef ${spelled} ${name};`;
  const areServed = (points: readonly SourceToken[], all = users): boolean => {
    const visibility = new Visibility(sources, includes, points);
    return all.every(({ text }) => visibility.isAt(text.type[0]));
  };
  const after = endOfDefinition(base, sources);
  if (after !== undefined && areServed(usesOf(spelled, sources)))
    return { edits: [insertAfter(after, typedef, sources)] };

  const byFile = groupBy(users, ({ token }) => sources.file(token));
  const anchors = [...byFile.values()].map((own) => ({ own, anchor: anchorOf(own, sources) }));
  const common = anchors.find(({ anchor }) => areServed([anchor]));
  if (common) return { edits: [insertBefore(common.anchor, typedef, sources)] };

  const header = newHeader(name, spelled, sources.file(users[0]!.token), project);
  // A file that includes fewer of the others gets its `#include` first, as that may serve those which include it.
  const files = anchors.map(({ anchor }) => sources.lexedAt(anchor));
  const rankOf = (from: LexedFile): number => files.filter((to) => includes.reaches(from, to)).length;
  const ranked = anchors.map((each, i) => ({ ...each, rank: rankOf(files[i]!) }));
  const points: SourceToken[] = [];
  for (const { own, anchor } of ranked.sort((a, b) => a.rank - b.rank))
    if (!areServed(points, own)) points.push(anchor);
  return { edits: points.map((at) => insertBefore(at, includeOf(header.path, sources.file(at)), sources)), header };
}

function newHeader(name: string, base: string, beside: SourceFile, project: Project): NonNullable<Home['header']> {
  let path = join(dirname(beside.path), `${asCharacters(name)}.h`);
  while (project.read(path)) path = path.replace(/\.h$/, '_type.h');
  const guard = `${name.replace(/[a-z]+/g, (letters) => letters.toUpperCase())}_TYPE_H`;
  const needed = STANDARD_HEADERS.flatMap(([names, header]) => (names.test(base) ? [`#include <${header}>`, ''] : []));
  const lines = [`#ifndef ${guard}`, `#define ${guard}`, '', ...needed, `typedef ${base} ${name};`, '', '#endif', ''];
  return { path, text: lines.join(lineEndOf(beside.text)) };
}
