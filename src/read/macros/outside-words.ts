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
import type { Defined } from './settings.js';
import type { TypedWords } from './typed-words.js';

const WORD = /[A-Za-z_]\w*/g;
/** A compiler's flag, which joins a letter to the name: `-DLIMIT=9`. */
const FLAG = /[-/][DU] ?([A-Za-z_]\w*)/g;
/**
 * What a script that collects a header's macros looks for, with the start of their names if it gives one:
 * `#define\s+(ERR_\w+)`, `startswith("#define")`.
 */
const SEARCH_FOR_MACROS =
  /#\S{0,6}define(?: ?["'/]|(?:[ +*]|\\+[st]|\[[ \\st]+\]|\[\[:\w+:\]\])+(?:\\?\((?:\?P?<\w+>)?)?(\w*)(?:\\+[wSd]|[[.("'/]))/g;

/** The end of C text that compares a name with a function's result, as `send(p, size(p)) == ` does. */
const AFTER_CALL = /(\w+) ?\((?:[^()]|\([^()]*\))*\) ?[=!]= ?$/;
/** The same for a member, which may also be given the name: `job->due = `, `.pair = { 0, `. */
const AFTER_MEMBER = /(?:\.|->)(\w+)(?:\[\w+\])? ?(?:[=!]?= ?|= ?\{[\w ,]*)$/;
/** What follows a whole operand. */
const AFTER_OPERAND = /^ ?(?:[,;)}"'\r\n]|&&|\|\||$)/;
/** How much text before a name is searched for those. */
const LONGEST_OPERAND = 120;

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
  /** The mentions that `naming` leaves out, as the types that they take the name for. See `typesTakenFor`. */
  readonly values: Map<string, Set<string>>;
  /** The names that some file, or some unit's command, has in a `-D` or `-U`. */
  readonly flags: Set<string>;
  /** The scripts that search for `#define`, and how the names that they want start. */
  readonly collectors: { readonly path: string; readonly prefixes: readonly string[] }[];
}

export class OutsideWords {
  private readonly searched = new Map<string, boolean>();
  private libraries: Uint8Array | undefined;
  private others: OtherFiles | undefined;
  private searchingEnums: readonly string[] | undefined;
  private code: ReadonlySet<string> | undefined;
  private pragmas: ReadonlySet<string> | undefined;

  constructor(
    private readonly sources: Sources,
    private readonly project: Project,
    private readonly typed: () => TypedWords,
  ) {}

  /** Whether a library, a pragma, a build or a file in another language may use or define this macro's name. */
  mayUse({ name, sym, file }: Defined): boolean {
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

  /**
   * The types as whose value such a file uses the name, in C that it generates or quotes: `open_port(p) == ERR_OK`.
   * That text does not survive the struct with a plain name either, so `mayUse` does not count it.
   */
  typesTakenFor(name: string): ReadonlySet<string> {
    return this.otherFiles.values.get(name) ?? new Set();
  }

  /** Whether a script may collect the enumerators of a file, and write them where a constant must stand. */
  mayCollectEnums({ file }: Defined): boolean {
    const { project } = this;
    this.searchingEnums ??= [...project.textFiles, ...project.unownedText()].filter((path) =>
      /\benum\b/.test(project.peek(path)),
    );
    return this.searchingEnums.some((path) => this.spells(path, basename(file.path)));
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
    const found: OtherFiles = { naming: new Map(), values: new Map(), flags: new Set(), collectors: [] };
    // Only a macro that a site expands, or an enumerator of an enum that a site uses, can get the type.
    const isInSite = ({ file, bodyStart, bodyEnd }: Macro): boolean =>
      file.owned && sources.tokens.flags.subarray(bodyStart, bodyEnd).some((flags) => (flags & IN_SITE) !== 0);
    const inSites = sources.definitions.filter(isInSite).map(({ name }) => name);
    const names = [...inSites, ...this.typed().enumerators].map(firstWordOf);
    const macros = new Set([...names, ...names.flatMap(stemsOf)]);
    // A search for how the names start is far quicker than one for all words, or for thousands of whole names.
    const starts = new Set([...macros].filter(Boolean).map((name) => name.slice(0, 3)));
    const words = new RegExp(`\\b(?:${[...starts].sort().join('|')})\\w*`, 'g');
    const add = (path: string, text: string): void => {
      for (const { 0: word, index } of starts.size > 0 ? text.matchAll(words) : []) {
        if (!macros.has(word) || found.naming.get(word)?.has(path)) continue;
        const types = this.typesBeside(text, index, index + word.length);
        if (!types) cached(found.naming, word, () => new Set()).add(path);
        for (const type of types ?? []) cached(found.values, word, () => new Set()).add(type);
      }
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

  /** The tracked types of what the word is compared with or assigned to, if the text around it reads so as C. */
  private typesBeside(text: string, start: number, end: number): ReadonlySet<string> | undefined {
    if (!AFTER_OPERAND.test(text.slice(end, end + 3))) return undefined;
    const before = text.slice(Math.max(0, start - LONGEST_OPERAND), start);
    const line = before.slice(before.lastIndexOf('\n') + 1);
    const { results, members } = this.typed();
    return results.get(AFTER_CALL.exec(line)?.[1] ?? '') ?? members.get(AFTER_MEMBER.exec(line)?.[1] ?? '');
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
