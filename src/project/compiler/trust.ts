/**
 * Decides whether to run a compiler that a file names. A compilation database or strongify.json can come with a fresh
 * clone, so the program must have the name of a known compiler, and must lie outside the checkout.
 */
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { cached } from '../../base/collections.js';
import { diagnostic } from '../../base/diagnostics/index.js';
import { findProgram } from '../../base/system/launch.js';
import { displayPath, isInside, kindOf, resolved, upFrom } from '../../base/system/paths.js';
import { SETTINGS_FILE } from '../files/own-files.js';
import { parseFlags, type Flags } from '../flags/flags.js';
import { fromEnvironment } from '../flags/normalise.js';
import { splitWords } from '../flags/split.js';
import type { Report } from '../model.js';

const LAUNCHER = /^(ccache|sccache|distcc|icecc|icerun|buildcache|gomacc|env|time|nice|xcrun)$/;
const COMPILER =
  /^([\w.]+-)*(gcc|cc|clang|[gc]\+\+|clang\+\+|tcc|ic[cx]|c89|c99|emcc|armclang)(-?[\d.]+)?(-posix|-win32)?$/;
const MICROSOFT = /^(clang-cl(-[\d.]+)?|i?cl|icx-cl)$/i;

const programName = (word: string): string => word.replace(/^.*[\\/]/, '').replace(/\.exe$/i, '');

/** `g++` compiles a `.c` file as C++, as if it were given these flags. */
export const languageOf = (program: string): string[] =>
  /\+\+[-\d.]*$/.test(programName(program)) ? ['-x', 'c++'] : [];

/** The top of the outermost repository around a folder. A home folder, which may hold compilers, does not count. */
function repositoryAround(start: string): string | undefined {
  const isRepository = (folder: string): boolean => ['.git', '.hg', '.svn'].some((name) => kindOf(join(folder, name)));
  return upFrom(start).findLast((folder) => folder !== homedir() && folder !== dirname(folder) && isRepository(folder));
}

export class Checkout {
  private readonly tops: string[];
  /** Without a repository there is no telling how far up the checkout reaches. */
  private readonly isBounded: boolean;
  private readonly objections = new Map<string, string | undefined>();

  /** The checkout is `root`, the repositories around it and around `cwd`, and `cwd` if it holds the settings. */
  constructor(
    private readonly root: string,
    private readonly cwd: string,
    private readonly report: Report,
  ) {
    const repositories = [root, cwd].flatMap((folder) => repositoryAround(folder) ?? []);
    this.tops = [root, ...(kindOf(join(cwd, SETTINGS_FILE)) ? [cwd] : []), ...repositories];
    this.isBounded = repositories.length > 0;
  }

  /** The same checkout, which does not report the compilers that it objects to. */
  quiet(): Checkout {
    return new Checkout(this.root, this.cwd, () => {});
  }

  /** Reads a compiler's command that `source` gives. The program is undefined if it may not be run. */
  commandOf(
    source: string,
    words: readonly string[],
    directory: string,
    splitter = splitWords,
  ): { program: string | undefined; flags: Flags } {
    const start = words.findIndex((word) => !LAUNCHER.test(programName(word)) && !/^\w+=/.test(word));
    // distcc and ccache may be given flags alone, and then mean cc.
    const [first = 'cc', ...rest] = words[start]?.startsWith('-') ? ['cc', ...words.slice(start)] : words.slice(start);
    const environment = Object.fromEntries(
      words.slice(0, start).map((word) => word.split(/=(.*)/s) as [string, string]),
    );
    const microsoft = MICROSOFT.test(programName(first)) || rest.includes('--driver-mode=cl');
    const program = /[\\/]/.test(first) && !/^[A-Za-z]:/.test(first) ? resolve(directory, first) : first;
    const objection = microsoft
      ? "takes Microsoft's options"
      : cached(this.objections, `${first} ${program}`, () => this.objectionTo(program, program !== first));
    if (objection) {
      const message = `${source} names the compiler ${displayPath(this.root, program)}, which ${objection}, and is not run`;
      this.report(diagnostic('compiler-replaced', microsoft ? message : `${message} unless --cc names it`));
    }
    const all = [...languageOf(first), ...rest, ...fromEnvironment(environment)];
    return { program: objection ? undefined : program, flags: parseFlags(all, directory, { microsoft, splitter }) };
  }

  private objectionTo(program: string, isRelative: boolean): string | undefined {
    if (!COMPILER.test(programName(program)) || program.includes('\0')) return 'is not known as a GCC-like C compiler';
    const found = findProgram(program) ?? (isAbsolute(program) ? program : undefined);
    const places = found === undefined ? [] : [found, resolved(found), resolved(dirname(found))];
    if (places.some((path) => this.tops.some((top) => isInside(top, path)))) return 'lies inside the project';
    return isRelative && !this.isBounded ? 'may have come with the project' : undefined;
  }
}
