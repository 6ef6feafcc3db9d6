/** The words of the text that strongify never edits, or does not read as C. A macro's name may be used there. */
import { basename } from 'node:path';
import { cached } from '../../base/collections.js';
import { IN_SITE } from '../../c/lex/lexer.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { STRING } from '../../c/lex/symbols.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { isSource } from '../../project/files/languages.js';
import type { Project } from '../../project/model.js';

const WORD = /[A-Za-z_]\w*/g;
/** A compiler's flag, which joins a letter to the name: `-DLIMIT=9`. */
const FLAG = /[-/][DU] ?([A-Za-z_]\w*)/g;
/**
 * What a script that collects a header's macros looks for, with the start of their names if it gives one:
 * `#define\s+(ERR_\w+)`, `startswith("#define")`.
 */
const SEARCH_FOR_MACROS =
  /#\S{0,6}define(?: ?["'/]|(?:[ +*]|\\+[st]|\[[ \\st]+\]|\[\[:\w+:\]\])+(?:\\?\((?:\?P?<\w+>)?)?(\w*)(?:\\+[wSd]|[[.("'/]))/g;

/** The name, or its first part if it has a `$` or a letter outside ASCII. */
const firstWordOf = (name: string): string => /\w+/.exec(name)?.[0] ?? '';

/** `ERR_` and `ERR_NO_` for `ERR_NO_ROOM`. A script may search for one, and assembly may paste it to make the name. */
const stemsOf = (name: string): string[] =>
  [...name.matchAll(/(?<=[^\W_])_/g)].map(({ index }) => name.slice(0, index + 1));

/** By sym: 1 for each word of a file that was lexed and is not owned, such as a library's header. */
export function wordsOfLibraries({ files, tokens, symbols }: Sources): Uint8Array {
  const spelled = new Uint8Array(symbols.spellings.length);
  for (const { file, first, end } of files)
    if (!file.owned) for (const sym of tokens.syms.subarray(first, end)) spelled[sym] = 1;
  return spelled;
}

interface OtherFiles {
  /** For the `firstWordOf` and the `stemsOf` each macro that a site expands, the files that spell it. */
  readonly naming: Map<string, Set<string>>;
  /** The names that some file, or some unit's command, has in a `-D` or `-U`. */
  readonly flags: Set<string>;
  /** The scripts that search for `#define`, and how the names that they want start. */
  readonly collectors: { readonly path: string; readonly prefixes: readonly string[] }[];
}

export class OutsideWords {
  private readonly searched = new Map<string, boolean>();
  private libraries: Uint8Array | undefined;
  private others: OtherFiles | undefined;
  private code: ReadonlySet<string> | undefined;
  private pragmas: ReadonlySet<string> | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly project: Project,
  ) {}

  /** Whether a library, a pragma, a build or a file in another language may use or define this macro's name. */
  mayUse({ name, sym, file }: Macro): boolean {
    if ((this.libraries ??= wordsOfLibraries(this.sources))[sym] === 1) return true;
    if ((this.pragmas ??= this.readPragmas()).has(name) || this.isFlag(name)) return true;
    const { naming, collectors } = this.otherFiles;
    const namesFile = (path: string): boolean => this.spells(path, basename(file.path));
    // What a source defines is private to it, so another file means that macro only if it names the source too.
    const canSee = (path: string): boolean => !isSource(file.path) || namesFile(path);
    const word = firstWordOf(name);
    return (
      [...(naming.get(word) ?? [])].some((path) => (word === name || this.spells(path, name)) && canSee(path)) ||
      stemsOf(word).some((stem) => [...(naming.get(stem) ?? [])].some(canSee)) ||
      collectors.some(({ path, prefixes }) => prefixes.some((prefix) => name.startsWith(prefix)) && namesFile(path))
    );
  }

  isFlag(word: string): boolean {
    return this.otherFiles.flags.has(word);
  }

  /** Whether a file that holds code in another language spells the name of this macro. */
  isInOtherCode(name: string): boolean {
    const { project } = this;
    const wordsOf = (path: string): string[] => project.read(path)?.text.match(WORD) ?? [];
    return (this.code ??= new Set([...project.otherFiles, ...project.excluded].flatMap(wordsOf))).has(name);
  }

  private spells(path: string, text: string): boolean {
    return cached(this.searched, `${path}\0${text}`, () => this.project.peek(path).includes(text));
  }

  private get otherFiles(): OtherFiles {
    return (this.others ??= this.readOtherFiles());
  }

  private readOtherFiles(): OtherFiles {
    const { project, sources } = this;
    const found: OtherFiles = { naming: new Map(), flags: new Set(), collectors: [] };
    // Only a macro that a site expands can get the type.
    const isInSite = ({ file, bodyStart, bodyEnd }: Macro): boolean =>
      file.owned && sources.tokens.flags.subarray(bodyStart, bodyEnd).some((flags) => (flags & IN_SITE) !== 0);
    const names = sources.definitions.filter(isInSite).map(({ name }) => firstWordOf(name));
    const macros = new Set([...names, ...names.flatMap(stemsOf)]);
    // A search for how the names start is far quicker than one for all words, or for thousands of whole names.
    const starts = new Set([...macros].filter(Boolean).map((name) => name.slice(0, 3)));
    const words = new RegExp(`\\b(?:${[...starts].sort().join('|')})\\w*`, 'g');
    const add = (path: string, text: string): void => {
      for (const word of starts.size > 0 ? (text.match(words) ?? []) : [])
        if (macros.has(word)) cached(found.naming, word, () => new Set()).add(path);
      for (const [, name] of text.matchAll(FLAG)) found.flags.add(name!);
    };
    for (const path of [...project.otherFiles, ...project.excluded]) add(path, project.read(path)?.text ?? '');
    for (const path of [...project.textFiles, ...project.unownedText()]) {
      const text = project.peek(path);
      add(path, text);
      const prefixes = [...text.matchAll(SEARCH_FOR_MACROS)].map(([, prefix = '']) => prefix);
      if (prefixes.length > 0) found.collectors.push({ path, prefixes });
    }
    for (const lines of new Set(project.units.map(({ options }) => options.definitions)))
      for (const [, name] of lines.matchAll(/^#\w+ (\w+)/gm)) found.flags.add(name!);
    return found;
  }

  /** The words of each `#pragma`, and of each string that may reach `_Pragma`. A compiler may expand them, or not. */
  private readPragmas(): Set<string> {
    const { sources } = this;
    const tokens = new Set<SourceToken>();
    for (const { file, directives } of sources.files)
      for (const { kind, operand, end } of file.owned ? directives : [])
        if (kind === 'pragma') for (const token of tokensFrom(operand, end)) tokens.add(token);
    const operators = new Set(['_Pragma', '__pragma']);
    const addStrings = (token: SourceToken): void => {
      if (sources.symbols.kinds[sources.sym(token)] === STRING) tokens.add(token);
      for (const { bodyStart, bodyEnd } of sources.definitionsOf(sources.text(token)))
        for (const inner of tokensFrom(bodyStart, bodyEnd))
          if (sources.symbols.kinds[sources.sym(inner)] === STRING) tokens.add(inner);
    };
    for (const operator of operators) {
      for (const name of sources.occurrencesOf(operator)) {
        const around = sources.macroAt(name);
        if (around && name < around.bodyStart) continue;
        if (around && !around.parameters && name === around.bodyEnd - 1) operators.add(around.name);
        for (const token of tokensFrom(name + 2, argumentsAt(name + 1, sources).next)) {
          if (around?.parameterSyms.includes(sources.sym(token))) operators.add(around.name);
          else addStrings(token);
        }
      }
    }
    return new Set([...tokens].flatMap((token) => sources.text(token).match(WORD) ?? []));
  }
}
