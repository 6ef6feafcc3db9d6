/** Finds a new typedef a place that all its users see: after its base, in one of their files, or in a new header. */
import { dirname, join } from 'node:path';
import type { CType } from '../../c/types/types.js';
import { spellType } from '../mixes/spell.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import { includeOf } from '../../project/includes/include-line.js';
import type { Project, SourceFile, TextEdit } from '../../project/model.js';
import { definitionsOf } from './bases.js';
import type { Respellable } from './model.js';
import { lineEndOf } from './respell.js';
import { type Includes, outermostArm, Visibility } from './visibility.js';

export interface Home {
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

/** The last token before which a declaration at file scope serves all of a file's users, outside any `#if`. */
function anchorOf(users: readonly Respellable[], sources: SourceStore): SourceToken {
  const top = users.reduce((least, { text }) => Math.min(least, text.top), Infinity);
  const arm = outermostArm(top, sources);
  if (!arm) return top;
  const isAlone = users.every(({ token }) => outermostArm(token, sources) === arm) && sources.armAt(top) === arm;
  return isAlone ? top : arm.opener!.hash;
}

/** Goes above the comments that lead up to the token, but below any that a blank line sets apart. */
function insertBefore(token: SourceToken, line: string, sources: SourceStore): TextEdit {
  const { file, first } = sources.lexedAt(token);
  const [from, to] = [token === first ? 0 : sources.end(token - 1), sources.start(token)];
  const end = lineEndOf(file.text);
  const gap = file.text.slice(from, to).replace(/\/\*[^]*?\*\/|\/\/.*/g, (comment) => 'x'.repeat(comment.length));
  const blank = [...gap.matchAll(/\n[ \t]*\r?\n/g)].at(-1);
  const lineStart = blank
    ? blank.index + blank[0].length
    : token === first && !gap.includes('x')
      ? 0
      : gap.indexOf('\n') + 1;
  if (lineStart === 0 && token !== first) return { file, start: to, end: to, text: end + line + end };
  return { file, start: from + lineStart, end: from + lineStart, text: line + end + (blank ? end : '') };
}

/** The token after a project's own typedef, in all its arms; undefined if no one file has them. */
function afterDefinition(base: CType, sources: SourceStore): SourceToken | undefined {
  const names =
    base.kind === 'named' && base.typedef.owned && !base.typedef.generated
      ? definitionsOf(base.typedef.name, sources)
      : [];
  let last = names.at(-1)?.[1];
  if (
    last === undefined ||
    names.some(([first]) => sources.file(first) !== sources.file(last!) || sources.inDirective(first))
  )
    return undefined;
  let arm = outermostArm(last, sources);
  while (arm?.next) arm = arm.next;
  while (!arm && sources.text(last) !== ';') last++;
  return arm ? arm.end - 1 : last;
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
  const spelled = spellType({ ...base, qualifiers: 0 });
  const typedef = `typedef ${spelled} ${name};`;
  const areServed = (points: readonly SourceToken[], all = users): boolean => {
    const visibility = new Visibility(sources, includes, points);
    return all.every(({ text }) => visibility.isAt(text.type[0]));
  };
  const after = afterDefinition(base, sources);
  if (after !== undefined && areServed(usesOf(spelled, sources)))
    return { edits: [insertAfter(after, typedef, sources)] };

  const byFile = new Map<SourceFile, Respellable[]>();
  for (const user of users)
    if (!byFile.get(sources.file(user.token))?.push(user)) byFile.set(sources.file(user.token), [user]);
  const anchors = [...byFile.values()].map((own) => ({ own, anchor: anchorOf(own, sources) }));
  const common = anchors.find(({ anchor }) => areServed([anchor]));
  if (common) return { edits: [insertBefore(common.anchor, typedef, sources)] };

  const seedFile = sources.file(users[0]!.token);
  let path = join(dirname(seedFile.path), `${asCharacters(name)}.h`);
  while (project.read(path)) path = path.replace(/\.h$/, '_type.h');
  const guard = `${name.replace(/[a-z]+/g, (letters) => letters.toUpperCase())}_TYPE_H`;
  const needed = STANDARD_HEADERS.flatMap(([names, header]) =>
    names.test(spelled) ? [`#include <${header}>`, ''] : [],
  );
  const lines = [`#ifndef ${guard}`, `#define ${guard}`, '', ...needed, typedef, '', '#endif', ''];
  // A file that includes fewer of the others goes first, since it may serve them.
  const depth = ({ anchor }: (typeof anchors)[number]): number =>
    anchors.filter((other) => includes.reaches(sources.lexedAt(anchor), sources.lexedAt(other.anchor))).length;
  const points: SourceToken[] = [];
  for (const { own, anchor } of anchors.toSorted((a, b) => depth(a) - depth(b)))
    if (!areServed(points, own)) points.push(anchor);
  const edits = points.map((anchor) => {
    return insertBefore(anchor, includeOf(path, sources.file(anchor)), sources);
  });
  return { edits, header: { path, text: lines.join(lineEndOf(seedFile.text)) } };
}
