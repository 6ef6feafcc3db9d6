/** Turns the positions that a compiler gives in a scratch copy into places in the user's files. */
import { basename, resolve } from 'node:path';
import type { Place } from '../../base/diagnostics/index.js';
import { LineIndex } from '../../base/edit/lines.js';
import { cached } from '../../base/collections.js';
import { asCharacters, displayText } from '../../project/encodings/encoding.js';
import { displayPath, resolved } from '../../base/system/paths.js';
import type { Mirror } from './mirror.js';

export interface Position {
  /** In the file as it is. A new file has only its new text. */
  readonly place: Place;
  readonly line: number;
  /** The line as the compiler saw it, if we wrote any of it. */
  readonly written: string | undefined;
}

/** From `first` on, the lines of a file go by another name or number: `#line 40 "parser.y"`. */
interface Renumbering {
  readonly path: string;
  readonly first: number;
  end: number;
  readonly name: string;
  readonly number: number;
}

const LINE_DIRECTIVE = /^[ \t]*#[ \t]*(?:line[ \t]+)?(\d+)(?:[ \t]+"((?:[^"\\\r\n]|\\.)*)")?/gm;
/** Bytes of a long line that are quoted on each side of a position. */
const REACH = 100;

export class Positions {
  private readonly files = new Map<string, string>();
  private readonly indexes = new Map<string, LineIndex>();
  private renumberings: Renumbering[] | undefined;

  constructor(private readonly mirror: Mirror) {}

  /** `line` and `column` count from 1. `unit` is the source that was compiled. */
  find(shown: string, line: number, column: number, directory: string, unit: string): Position | undefined {
    const named = cached(this.files, resolve(directory, shown), () => {
      const real = resolved(resolve(directory, shown));
      return this.mirror.originalOf(real) ?? real;
    });
    const [path, physical] = this.physical(named, line, unit);
    const { project, texts, changes } = this.mirror;
    const original = project.read(path);
    const text = texts.get(path) ?? original?.text;
    const lines = text === undefined ? undefined : this.indexOf(text);
    if (!lines || physical < 0 || physical >= lines.starts.length) return undefined;

    const [start, end] = lines.span(physical);
    const seen = Math.min(start + Math.max(0, column - 1), end);
    const trace = changes.origins.get(path);
    const file = trace ? original! : { ...original, path, display: displayPath(project.root, path), text: lines.text };
    const offset = trace ? trace(seen) : seen;
    const before = this.indexOf(file.text);
    const isWritten = !original || before.textOf(before.lineAt(offset)) !== lines.textOf(physical);
    const [from, to] = [Math.max(start, seen - REACH), Math.min(end, seen + REACH)];
    const quoted = (from > start ? '…' : '') + displayText(file, lines.text.slice(from, to)) + (to < end ? '…' : '');
    return { place: { file, offset }, line: before.lineAt(offset), written: isWritten ? quoted.trim() : undefined };
  }

  private indexOf(text: string): LineIndex {
    return cached(this.indexes, text, () => new LineIndex(text));
  }

  /** Undoes `#line`: finds the real file and line, from 0, behind the name and number that the compiler printed. */
  private physical(named: string, line: number, unit: string): [path: string, line: number] {
    const all = (this.renumberings ??= [...this.mirror.texts].flatMap(([path, text]) =>
      this.renumberingsIn(path, text),
    ));
    const fitting = all.filter(
      ({ name, number, first, end }) => name === basename(named) && line >= number && line - number < end - first,
    );
    const isAsNumbered = this.mirror.texts.has(named) && !all.some(({ path, first }) => path === named && first < line);
    // Each stretch runs up to the next directive, so of several that hold the number, the one that starts nearest is meant.
    const [found] = fitting
      .filter(({ path }) => !isAsNumbered || path === unit)
      .sort((a, b) => Number(b.path === unit) - Number(a.path === unit) || b.number - a.number);
    return found && !(isAsNumbered && named === unit)
      ? [found.path, found.first + line - found.number]
      : [named, line - 1];
  }

  private renumberingsIn(path: string, text: string): Renumbering[] {
    const found: Renumbering[] = [];
    for (const { 1: number, 2: name, index } of text.matchAll(LINE_DIRECTIVE)) {
      const lines = this.indexOf(text);
      const [previous, first] = [found.at(-1), lines.lineAt(index) + 1];
      if (previous) previous.end = first;
      const shown = name === undefined ? (previous?.name ?? path) : asCharacters(name).replace(/\\(.)/g, '$1');
      found.push({ path, first, end: lines.starts.length, name: basename(shown), number: Number(number) });
    }
    return found;
  }
}
