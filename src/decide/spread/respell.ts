/**
 * Writes the chosen types into the declarations, and splits one whose declarators part ways. The types are still weak
 * typedefs of what stood there, so the program means the same.
 *
 *     static long a, b, c;      static T a;
 *                               static long b, c;
 */
import { groupBy } from '../../base/collections.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { Site } from '../../c/syntax/syntax.js';
import type { TextEdit } from '../../project/model.js';
import type { DeclaredHolder, Holder, Respellable } from './model.js';

export interface Respelling extends TextEdit {
  /** The declarators that it gives a type. */
  readonly holders: Holder[];
}

export const lineEndOf = (text: string): string => /\r?\n/.exec(text)?.[0] ?? '\n';

export const isRespellable = (holder: DeclaredHolder): holder is Respellable => holder.text !== undefined;

/** The declarators of each declaration whose type can be respelled, in order. */
function declarationsOf(declared: readonly DeclaredHolder[]): Respellable[][] {
  const declarations = groupBy(declared.filter(isRespellable), ({ text }) => text.type[0]);
  return [...declarations.values()].map((all) => all.sort((a, b) => a.token - b.token));
}

/** Ties the declarators of a declaration that cannot be split: `for (int i, n;;)`, or one with an `#if` or a macro. */
export function inseparable(
  declared: readonly DeclaredHolder[],
  sites: readonly Site[],
  sources: SourceStore,
): [Holder, Holder][] {
  const whole = new Set<SourceToken>();
  for (const { items, excerpt } of sites) {
    for (const item of items) {
      if (item.kind !== 'declaration') continue;
      const { first, last } = item.specifiers;
      const frames = excerpt.frames.slice(first - excerpt.offset, last + 1 - excerpt.offset);
      const hasArguments = frames.some((frame) => frame.kind !== 'file' && frame.siteFirst !== frame.siteLast);
      const names = item.declarators.flatMap(({ nameAt }) => (nameAt ? nameAt - excerpt.offset : []));
      if (item.context === 'for' || hasArguments || names.some((at) => excerpt.frames[at]!.kind !== 'file'))
        for (const at of names) whole.add(excerpt.sources[at]!);
    }
  }
  return declarationsOf(declared).flatMap((holders) => {
    const [first, last] = [holders[0]!, holders.at(-1)!];
    let isWhole = holders.some(({ token, text }, i) => whole.has(token) || (i > 0 && text.comma === undefined));
    for (let token = first.text.specifiers[0]; token < last.token && holders.length > 1; token++)
      isWhole ||= sources.inDirective(token);
    return isWhole ? holders.slice(1).map((holder): [Holder, Holder] => [first, holder]) : [];
  });
}

/** The space after a type that has grown. Names that stand in a column stay in it, if there is room. */
function padding(gap: string, grown: number): string {
  return /^ {2,}$/.test(gap) ? ' '.repeat(Math.max(1, gap.length - grown)) : gap;
}

export function respell(
  declared: readonly DeclaredHolder[],
  types: ReadonlyMap<Holder, string>,
  sources: SourceStore,
): Respelling[] {
  return declarationsOf(declared).flatMap((holders) => {
    if (!holders.some((holder) => types.has(holder))) return [];
    const { specifiers, type } = holders[0]!.text;
    const file = sources.file(type[0]);
    const [start, end] = [sources.start(type[0]), sources.end(type[1])];
    const from = sources.start(specifiers[0]);
    const before = file.text.slice(from, start);
    const gap = /^[ \t]*/.exec(file.text.slice(end, end + 80))![0];
    const after = file.text.slice(end, sources.end(specifiers[1]));
    const lead = file.text.slice(file.text.lastIndexOf('\n', from) + 1, from);
    const edits: Respelling[] = [];
    holders.forEach((holder, i) => {
      const name = types.get(holder);
      const spelled = name ?? file.text.slice(start, end);
      const spaces = padding(gap, spelled.length - (end - start));
      if (i === 0) {
        if (name) edits.push({ file, start, end: end + gap.length, text: name + spaces, holders: [] });
      } else if (name !== types.get(holders[i - 1]!)) {
        const comma = sources.start(holder.text.comma!);
        const between = file.text.slice(comma + 1, sources.start(holder.text.comma! + 1));
        // A comment after the comma is about the declarator before it.
        const comment = between.trimEnd();
        const newLine = between.includes('\n') || lead.trim() === '';
        const apart = newLine ? lineEndOf(file.text) + /^\s*/.exec(lead)![0] : ' ';
        const text = `;${comment}${apart}${before}${spelled}${after ? `${after} ` : spaces || ' '}`;
        edits.push({ file, start: comma, end: comma + 1 + between.length, text, holders: [] });
      }
      if (name) edits.at(-1)!.holders.push(holder);
    });
    return edits;
  });
}
