/** The files that are never edited, and that name something of a tracked type. */
import { basename } from 'node:path';
import { cached } from '../../base/collections.js';
import type { Typedef } from '../../c/types/types.js';
import { isSource } from '../../project/files/languages.js';
import type { SourceFile } from '../../project/model.js';
import type { Unanalysed } from '../model.js';
import { notRead } from '../outcomes.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import { EXTERNAL, INVOLVED, TRACKED } from '../relevance/marks.js';

type Evidence = Pick<Run, 'sources' | 'text' | 'relevance' | 'coverage' | 'findings'>;

const CXX_FILE = /\.(c\+\+|cc|cpp|cxx|CPP|cppm|ixx|h\+\+|h|hh|hpp|hxx|ipp|tpp|inl|ino|cu|cuh|mm?)$|\.[CH]$/;
/** Documents, which a migration cannot break. */
const PROSE = /\.(md|markdown|rst|txt|adoc|html?|dox|tex|texi|pod|\d|pdf|svg|po|patch|diff)$|(^|\/)[A-Z][A-Za-z_-]*$/;
const WORDS =
  /#[ \t]*(?:include|import)[ \t]*<[^>\n]*>|\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|(\.|->)?([A-Za-z_]\w*)(\s*\()?/g;
/** In a script, C stands inside strings. A header's name is no use of the words in it. */
const ALL_WORDS = /#[ \t]*include[ \t]*\\?["<][^">\n]*|(\.|->)?([A-Za-z_]\w*)(\s*\()?/g;
const INCLUDES = /#(?<=^[ \t]*#)[ \t]*(?:include|import)[ \t]*["<]([^">\n]+)/gm;

/**
 * A type or a function is known by its name. A member or a macro may be anybody's, so it counts only in a file that
 * includes one of the project's headers. A macro that a source defines is private to it, and to a file that names it.
 */
function firstUse(run: Evidence, file: SourceFile, isCode: boolean, includesOurs: boolean) {
  const { sources, relevance } = run;
  const known = new Map<SourceFile, boolean>();
  const isPrivate = (home: SourceFile): boolean =>
    cached(known, home, () => isSource(home.path) && !file.text.includes(basename(home.path)));
  for (const { 1: selects, 2: word, 3: calls, index } of file.text.matchAll(isCode ? WORDS : ALL_WORDS)) {
    const sym = word === undefined ? 0 : sources.symbols.find(word);
    const marks = relevance.of(sym);
    if ((marks & INVOLVED) === 0) continue;
    const macros = sources.definitionsOfSym(sym);
    const isMacro = macros.length > 0;
    if (isMacro && (marks & (TRACKED | EXTERNAL)) === 0 && macros.every((macro) => isPrivate(macro.file))) continue;
    const isKnown = !isMacro && !selects && ((marks & TRACKED) !== 0 || ((marks & EXTERNAL) !== 0 && isCode && calls));
    // A script has dots and calls of its own, so there only a macro, or a name that other units can declare, counts.
    const mayBeOurs = isMacro || (marks & EXTERNAL) !== 0 || (isCode && (selects || calls));
    if (isKnown || (includesOurs && mayBeOurs)) return { word, offset: index };
  }
  return undefined;
}

export function otherFiles(run: Evidence, jobs: readonly Job[]): Unanalysed[] {
  const { project } = run.text;
  const { entered, foreign } = run.coverage;
  const headers = new Set([...entered.keys()].map(({ file }) => basename(file.path)));
  const includesOurs = (text: string): boolean =>
    [...text.matchAll(INCLUDES)].some(([, name]) => headers.has(basename(name!)));
  const mayHoldUse = (text: string): boolean =>
    includesOurs(text) || run.text.tracked.some((sym) => text.includes(run.sources.spelling(sym)));
  const cxx = project.cxxUnits();
  const ours = new Set([...entered.keys()].flatMap(({ file }) => (file.owned ? file.path : [])));
  const reaching = new Set(
    cxx.flatMap(({ unit, files }) => ([...files].some((path) => ours.has(path)) ? unit.path : [])),
  );
  const listed = (path: string, kind: Unanalysed['kind'], why: string, isCode = true): Unanalysed[] => {
    const file = project.read(path);
    const use = file && firstUse(run, file, isCode, reaching.has(path) || includesOurs(file.text));
    return use
      ? [{ kind, place: { file, offset: use.offset }, reason: notRead(`this file names '${use.word}', and is ${why}`) }]
      : [];
  };
  const tracked = run.findings.typedefs.flatMap(({ typedef }) => (typedef.tracked ? typedef : []));
  // A block of format 1 has no arm for C++, which therefore sees the struct.
  const isScalarInCxx = ({ member, nameToken }: Typedef): boolean =>
    member === undefined || run.text.regionsOf(run.sources.lexedAt(nameToken)).some(({ format }) => format > 1);
  const ofCxx = new Set(tracked.some(isScalarInCxx) ? cxx.flatMap(({ files }) => [...files]) : []);
  const excludedCxx = [...reaching].filter((path) => !isSource(path) && project.whyNotOwned(path) === 'excluded');
  const reached = [...foreign, ...jobs.flatMap(({ reach }) => [...reach.files.keys()])];
  // Catching up with a library changes no type, so the library's own files lose nothing by being left out.
  const ownsType = tracked.some(({ owned, member }) => owned || member === undefined);
  const notOwned = new Set(ownsType ? [...project.excluded, ...reached.map(({ file }) => file.path)] : []);
  return [
    ...[...project.otherFiles, ...excludedCxx].flatMap((path) => {
      if (!CXX_FILE.test(path)) return listed(path, /\.(s|asm)$/i.test(path) ? 'file' : 'template', 'not C');
      if (ofCxx.has(path)) return listed(path, 'c++', 'C++, so it gains no protection');
      return listed(
        path,
        'c++',
        reaching.has(path) ? 'C++ that sees the struct, so it must use its operations' : 'not C',
      );
    }),
    ...project.textFiles
      .filter((path) => !PROSE.test(path) && mayHoldUse(project.peek(path)))
      .flatMap((path) => listed(path, 'template', 'not C', false)),
    ...[...notOwned].flatMap((path) => {
      const why = project.whyNotOwned(path);
      return why ? listed(path, 'file', why) : [];
    }),
  ];
}
