/**
 * Code that is never edited cannot follow a declaration that is retyped: excluded and ignored files, those outside the
 * given paths, C++, assembly and templates. So whatever it names stays as it is. That code is not parsed, and any word
 * of it may be such a name.
 */
import { basename, dirname, resolve } from 'node:path';
import { cached, groupBy, reachable } from '../../base/collections.js';
import { commonFolder } from '../../base/system/paths.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { countUpTo } from '../../c/lex/growth.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { SourceStore } from '../../c/lex/sources.js';
import { inMacrosNamed } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { cutIntoStatements, type Piece } from '../../c/outline/pieces.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
import { literalHeaderName, SearchPath } from '../../c/preprocess/includes.js';
import type { Project, SourceFile } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import type { Holders } from './holders.js';
import type { Holder } from './model.js';

const INCLUDE = /#[ \t]*(?:include(?:_next)?|import)[ \t]*["<]([^">\r\n]+)/g;
const WORD = /\/\*[^]*?\*\/|\/\/.*|([A-Za-z_]\w*)/g;

export const isAssembly = (path: string): boolean => /\.(s|sx|asm)$/i.test(path);

/** Gives the paths that an `#include` may mean in some build, whatever its include folders. */
export function headerFinder(paths: readonly string[]): (name: string, includer: string) => string[] {
  const fold = (path: string): string => path.replaceAll('\\', '/').toLowerCase();
  const byName = groupBy(paths, (path) => basename(fold(path)));
  return (name, includer) => {
    const namesakes = byName.get(basename(fold(name))) ?? [];
    const beside = namesakes.filter((path) => fold(path) === fold(resolve(dirname(includer), fold(name))));
    const ending = `/${fold(name).replace(/^(\.\.?\/)+/, '')}`;
    return beside.length > 0 ? beside : namesakes.filter((path) => fold(path).endsWith(ending));
  };
}

/** The files that are never edited, and that the project is known to have or to build. */
export function uneditedFiles(project: Project): string[] {
  const owned = new Set(project.files);
  const leftOut = project.leftOutUnits.map(({ unit }) => unit.path);
  return [...new Set([...project.otherFiles, ...project.excluded, ...leftOut])].filter((path) => !owned.has(path));
}

/** Those of `paths` that include one of the project's C files, directly or through each other. */
export function includersAmong(paths: readonly string[], project: Project): string[] {
  const [owned, outside] = [new Set(project.files), new Set(paths)];
  const find = headerFinder([...owned, ...outside]);
  const OURS = '';
  const includers = new Map<string, string[]>();
  for (const path of outside) {
    for (const [, name] of project.peek(path).matchAll(INCLUDE)) {
      // A second copy of the project includes its own headers, which lie nearer.
      const found = groupBy(find(name!, path), (header) => commonFolder([dirname(path), dirname(header)]).length);
      for (const header of found.get(Math.max(...found.keys())) ?? [])
        cached(includers, owned.has(header) ? OURS : header, () => []).push(path);
    }
  }
  return [...reachable(OURS, (header) => includers.get(header) ?? [])].slice(1);
}

/** Lexes the files that are never edited, and include the project's. */
export function lexOutsiders(project: Project, sources: Sources): LexedFile[] {
  const read = sources.files
    .map(({ file }) => file.path)
    .filter((path) => project.whyNotOwned(path) && !project.read(path)?.owned);
  const paths = [...uneditedFiles(project), ...project.unownedCode(), ...project.textFiles, ...read];
  const files = new Set(includersAmong(paths, project).flatMap((path) => project.read(path) ?? []));
  return [...files].map((file) => sources.tokensOf(file));
}

/**
 * Lexes the library headers that `files` include only in arms that were not read, and all that those include. They get
 * a store of their own, so that their macros do not count as the project's.
 */
export function lexOptionalHeaders(project: Project, sources: SourceStore, files: readonly LexedFile[]): SourceStore {
  const store = new SourceStore();
  const follow = (lexed: LexedFile, from: SourceStore, path: SearchPath, folder: number): void => {
    for (const { includes, included, kind, operand, end } of lexed.directives) {
      const name = includes && !included && operand < end ? literalHeaderName(from, operand) : undefined;
      const found = name && path.find(project, name, lexed.file.path, kind === 'include_next' ? folder : -1);
      if (!found || found.file.owned) continue;
      const known = store.files.length;
      const header = store.tokensOf(found.file);
      if (store.files.length > known) follow(header, store, path, found.folder);
    }
  };
  for (const lexed of files) follow(lexed, sources, SearchPath.of(project.optionsFor(lexed.file.path)), -1);
  return store;
}

/** The words that may give a list its type: `ship` in `struct ship s = { 1, 2 };`, or `f` in C++'s `f({ 1, 2 })`. */
function initialisedIn(words: readonly string[]): string[] {
  let statement: string[] = [];
  return words.flatMap((word, i) => {
    if (!/^[;{}=]$/.test(word)) {
      if (words[i + 1] !== '*' && words[i + 1] !== '&') statement.push(word);
      return [];
    }
    const before = statement;
    statement = [];
    return /^(?!=?\{0?\})[={]/.test(words.slice(i, i + 4).join('')) ? before : [];
  });
}

/** Why each holder that such code may use is to stay. `sees` tells whether `outsiders` include a holder's file. */
export function usedOutside(
  project: Project,
  { sources, linked, typedefs }: Survey,
  holders: Holders,
  outsiders: readonly LexedFile[],
  sees: (holder: Holder) => boolean,
): Map<Holder, string> {
  const used = new Map<Holder, string>();
  const keep = (found: readonly Holder[], name: string, path: string): void => {
    for (const holder of found)
      cached(used, holder, () => `${project.read(path)?.display} names ${name}, and cannot be rewritten`);
  };
  const typesByName = groupBy([...typedefs.map(({ typedef }) => typedef), ...linked], ({ name }) => name);
  const [named, filled] = [new Set<string>(), new Set<string>()];
  const isNew = (seen: Set<string>) => (word: string) => seen.size < seen.add(word).size;
  for (const { file, first, end } of outsiders.filter(({ file }) => !isAssembly(file.path))) {
    const words = textsOf(sources, first, end);
    const fresh = words.filter(isNew(named));
    const throughMacros = inMacrosNamed(fresh, sources).map((token) => sources.text(token));
    for (const name of [...fresh, ...throughMacros.filter(isNew(named))])
      keep(holders.named(name).filter(sees), name, file.path);
    for (const name of initialisedIn(words).filter(isNew(filled))) {
      const types = (typesByName.get(name) ?? []).map(({ type }) => type);
      keep(holders.membersOf(name, types).filter(sees), name, file.path);
    }
  }

  // A function or a variable can be reached through the linker alone. Some assemblers spell it with an underscore.
  const external = groupBy(
    linked.filter(({ privateTo, owned }) => owned && privateTo === undefined),
    ({ name }) => name,
  );
  for (const path of new Set([...uneditedFiles(project), ...outsiders.map(({ file }) => file.path)])) {
    const words = [...project.peek(path).matchAll(WORD)].flatMap(([, word]) => word ?? []);
    for (const name of isAssembly(path) ? words.flatMap((word) => [word, word.replace(/^_/, '')]) : words) {
      for (const { type } of external.get(name) ?? []) keep(holders.partsOf(type), name, path);
      external.delete(name);
    }
  }
  return used;
}

/** A statement that cannot be rewritten is such code too. It may use any holder whose name it spells. */
export function usersAmong(taken: readonly Holder[], holders: Holders, sources: Sources) {
  const [all, byName] = [new Set(taken), groupBy(taken, ({ name }) => name)];
  const statements = new Map<Piece, ReturnType<typeof cutIntoStatements>>();
  const textAt = (token: SourceToken): string => sources.text(token);
  return (file: SourceFile, offset: number): Holder[] => {
    const { first, end } = sources.tokensOf(file);
    const at = first + countUpTo(end - first, (i) => sources.end(first + i), offset);
    if (at === end) return [];
    const outline = Outline.of(sources);
    const [macro, piece] = [sources.macroAt(at), outline.pieceAt(at)];
    const cut = ({ first, last }: Piece) => cutIntoStatements(tokensFrom(first, last + 1), textAt);
    const tokens = macro
      ? tokensFrom(macro.bodyStart, macro.bodyEnd)
      : piece && cached(statements, piece, () => cut(piece))(at);
    const words = (tokens ?? [at]).map(textAt);
    return [...new Set([...words, ...inMacrosNamed(words, sources).map(textAt)])].flatMap((word) => [
      ...holders.named(word).filter((holder) => all.has(holder)),
      ...(byName.get(word) ?? []).filter(({ token }) => outline.pieceAt(token!) === piece),
    ]);
  };
}
