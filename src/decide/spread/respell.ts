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
import type { TextEdit } from '../../project/model.js';
import type { DeclaredHolder, Holder, Respellable } from './model.js';
import { Specifiers } from './specifiers.js';

export interface Respelling extends TextEdit {
  /** The declarators that it gives a type. */
  readonly holders: Holder[];
}

export const lineEndOf = (text: string): string => /\r?\n/.exec(text)?.[0] ?? '\n';

export const isRespellable = (holder: DeclaredHolder): holder is Respellable => holder.text !== undefined;

/** The space after a type that has grown. Names that stand in a column stay in it, if there is room. */
function padding(gap: string, grown: number): string {
  return /^ {2,}$/.test(gap) ? ' '.repeat(Math.max(1, gap.length - grown)) : gap;
}

export class Respeller {
  readonly specifiers: Specifiers;
  /** The declarators of each declaration, in order, by the first token of its type. */
  private readonly declarations: ReadonlyMap<SourceToken, Respellable[]>;

  constructor(
    declared: readonly DeclaredHolder[],
    private readonly sources: SourceStore,
  ) {
    this.specifiers = new Specifiers(sources);
    this.declarations = groupBy(declared.filter(isRespellable), ({ text }) => text.type[0]);
    for (const holders of this.declarations.values()) holders.sort((a, b) => a.text.declarator - b.text.declarator);
  }

  /** Whether the words that were read as the holder's type are all of it in every build. */
  knowsType({ text: { type } }: Respellable): boolean {
    const { declarator } = this.declarations.get(type[0])![0]!.text;
    if (this.hasDirective(type[0], declarator) || this.specifiers.before(type[0]).hasType) return false;
    return !this.specifiers.between(type[1] + 1, declarator - 1).hasType;
  }

  /** The neighbouring declarators between which the declaration of one of `holders` cannot be split. */
  inseparable(holders: readonly Respellable[]): [Respellable, Respellable][] {
    return [...new Set(holders.map(({ text }) => this.declarations.get(text.type[0])!))].flatMap((all) => {
      const isWhole = all.length > 1 && this.startOfSpecifiers(all) === undefined;
      return all.flatMap((holder, i): [Respellable, Respellable][] =>
        i > 0 && (isWhole || holder.text.comma === undefined) ? [[all[i - 1]!, holder]] : [],
      );
    });
  }

  respell(types: ReadonlyMap<Holder, string>): Respelling[] {
    const changed = [...this.declarations.values()].filter((holders) => holders.some((holder) => types.has(holder)));
    return changed.flatMap((holders) => this.editsFor(holders, types));
  }

  /** Undefined unless all the specifiers are known in every build, and can be repeated for a second declaration. */
  private startOfSpecifiers(holders: readonly Respellable[]): SourceToken | undefined {
    const { sources, specifiers } = this;
    const { start, type, declarator } = holders[0]!.text;
    const [before, after] = [specifiers.before(type[0]), specifiers.between(type[1] + 1, declarator - 1)];
    const first = Math.min(before.first, type[0]);
    if (before.isUnknown || after.isUnknown || after.isClosed || first > start) return undefined;
    // A second `long static` or `const static` would draw a second warning from `-Wold-style-declaration`.
    if (before.hasLateStorage || after.hasStorage) return undefined;
    // An empty macro on a line of its own may as well be a statement in another build.
    const standsApart = /[\r\n]/.test(sources.file(first).text.slice(sources.start(first), sources.start(start)));
    return standsApart || this.hasDirective(first, holders.at(-1)!.text.declarator) ? undefined : first;
  }

  private hasDirective(first: SourceToken, last: SourceToken): boolean {
    const { sources } = this;
    return sources.file(first) !== sources.file(last) || (sources.directiveBefore(last)?.hash ?? 0) >= first;
  }

  private editsFor(holders: readonly Respellable[], types: ReadonlyMap<Holder, string>): Respelling[] {
    const { sources } = this;
    const { type, declarator } = holders[0]!.text;
    const file = sources.file(type[0]);
    const [start, end] = [sources.start(type[0]), sources.end(type[1])];
    const from = sources.start(this.startOfSpecifiers(holders) ?? type[0]);
    const before = file.text.slice(from, start);
    const gap = /^[ \t]*/.exec(file.text.slice(end, end + 80))![0];
    const after = file.text.slice(end, sources.end(declarator - 1));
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
  }
}
