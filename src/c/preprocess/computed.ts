/** What the preprocessor works out itself: `__LINE__` and its kin, the `__has_` queries, and pragmas. */
import { basename } from 'node:path';
import type { SourceFile } from '../../project/model.js';
import { BUILT_INS, answer, builtInsOf } from '../macros/built-ins.js';
import type { Directive } from '../lex/directives.js';
import type { HeaderName } from './includes.js';
import type { Reader } from './reader.js';
import { SPACED, type TokenRecord } from '../macros/records.js';
import { CLOSE, GREATER, LESS, NUMBER, OPEN, STRING } from '../lex/symbols.js';
import type { Workspace } from './workspace.js';

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

export class Computed {
  constructor(
    private readonly workspace: Workspace,
    private readonly reader: Reader,
  ) {
    for (const name of builtInsOf(reader.options.compiler))
      workspace.macros.bindings.set(workspace.sources.intern(name), -1 - BUILT_INS.indexOf(name));
  }

  word(spelling: string): number {
    return this.workspace.sources.intern(spelling) << 2;
  }

  /** The token that replaces a built-in name; 0 if there is none. */
  replace(name: TokenRecord, binding: number): TokenRecord {
    const { records } = this.workspace;
    const { expander } = this.reader;
    const builtIn = BUILT_INS[-1 - binding]!;
    if (!builtIn.endsWith('__') && expander.peek() !== OPEN) return name;
    if (builtIn === '_Pragma') {
      // In an argument it waits for the rescan: the argument may yet be stringified or dropped.
      if (expander.listTop > 0) return name;
      const literal = this.operand();
      this.pragma(literal.replace(/^\w*"|"$/g, '').replace(/\\(["\\])/g, '$1'));
      return 0;
    }
    const word = this.word(this.spellingOf(builtIn, name));
    return records.respelled(name, word | (records.data[name]! & SPACED));
  }

  pragma(text: string): void {
    const { macros, sources, once } = this.workspace;
    if (text.trim() === 'once') once.set(this.reader.current.lexed.id, true);
    const [, action, name] = /^\s*(push|pop)_macro\s*\(\s*"([^"]+)"/.exec(text) ?? [];
    if (name !== undefined) macros[action as 'push' | 'pop'](sources.intern(name));
  }

  noteLine(directive: Directive): void {
    const { sources } = this.workspace;
    const { current, expander } = this.reader;
    const marker = sources.symbols.kinds[sources.sym(directive.hash + 1)] === NUMBER;
    const next = (): string => sources.spelling(this.workspace.records.sym(expander.next()));
    const readOperands = () => [marker ? sources.text(directive.hash + 1) : next(), next()];
    const [line, name] = this.reader.expanding(directive, readOperands);
    if (!/^\d+$/.test(line!)) return this.reader.report('#line needs a number', directive.hash, 'bad-directive');
    current.renumbered = { after: directive.end - 1, line: Number(line) };
    if (name!.startsWith('"')) current.name = name;
  }

  /** Reads a header's name from expanded tokens. */
  headerName(): HeaderName | undefined {
    const { records, sources } = this.workspace;
    const { expander } = this.reader;
    const first = records.sym(expander.next());
    if (sources.symbols.kinds[first] === STRING) return { name: sources.spelling(first).slice(1, -1), angled: false };
    if (first !== LESS) return undefined;
    let name = '';
    for (let record; (record = expander.next()) !== 0;) {
      if (records.sym(record) === GREATER) return { name, angled: true };
      name +=
        (name !== '' && (records.data[record]! & SPACED) !== 0 ? ' ' : '') + sources.spelling(records.sym(record));
    }
    return undefined;
  }

  private spellingOf(builtIn: string, name: TokenRecord): string {
    const { current, inclusions, files, options } = this.reader;
    switch (builtIn) {
      case '__LINE__':
        return String(this.lineOf(name));
      case '__FILE__':
        return current.name ?? quoted(current.lexed.file.display);
      case '__FILE_NAME__':
        return quoted(basename(current.lexed.file.display));
      case '__BASE_FILE__':
        return quoted(files.at(-1)!.file.display);
      case '__COUNTER__': {
        const value = this.workspace.counter.get(0) ?? 0;
        this.workspace.counter.set(0, value + 1);
        return String(value);
      }
      case '__INCLUDE_LEVEL__':
        return String(inclusions.stack.length - 1);
      // Only their lengths can matter to types, and output must not depend on the clock.
      case '__DATE__':
        return '"Jan  1 1970"';
      case '__TIME__':
        return '"00:00:00"';
      case '__TIMESTAMP__':
        return '"Thu Jan  1 00:00:00 1970"';
      case '__has_include':
      case '__has_include_next':
        return this.queriedFile(builtIn === '__has_include_next') ? '1' : '0';
      case '__has_embed': {
        const file = this.queriedFile(false);
        return !file ? '0' : file.text === '' ? '2' : '1';
      }
      default:
        return answer(builtIn, this.operand(), options.compiler, current.lexed.file.text);
    }
  }

  private lineOf(name: TokenRecord): number {
    const { sources, records } = this.workspace;
    const { lexed, renumbered } = this.reader.current;
    const line = sources.lineAt(lexed.file, sources.start(records.origin(name)));
    return renumbered === undefined
      ? line
      : line - sources.lineAt(lexed.file, sources.start(renumbered.after)) - 1 + renumbered.line;
  }

  private queriedFile(next: boolean): SourceFile | undefined {
    const { expander, inclusions } = this.reader;
    let header: HeaderName | undefined;
    expander.unexpanded(true);
    if (expander.peek() === LESS) {
      header = { name: this.untilClose().replace(/^<|>[^>]*$/g, ''), angled: true };
    } else {
      header = this.headerName();
      this.untilClose();
    }
    return header && inclusions.search(header, next).found?.file;
  }

  /** The text between the parentheses that come next, expanded. */
  private operand(): string {
    this.reader.expander.unexpanded(true);
    return this.untilClose(true);
  }

  private untilClose(expand = false): string {
    const { records, sources } = this.workspace;
    const { expander } = this.reader;
    let text = '';
    for (let nesting = 0; ;) {
      const sym = records.sym(expand ? expander.next() : expander.unexpanded(true));
      if (sym === 0 || (sym === CLOSE && nesting-- === 0)) return text;
      if (sym === OPEN) nesting++;
      text += sources.spelling(sym);
    }
  }
}
