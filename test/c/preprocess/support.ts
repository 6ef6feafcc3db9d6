import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { SourceStore } from '../../../src/c/lex/sources.js';
import { UnitStream, Workspace } from '../../../src/c/preprocess/index.js';
import { probe } from '../../../src/project/compiler/probe.js';
import type { Compiler, Options, Project, SourceFile, Unit } from '../../../src/project/model.js';

const ROOT = '/project';

const BARE: Compiler = {
  command: [],
  family: 'gcc',
  predefined: '#define __STDC__ 1\n#define __STDC_VERSION__ 201710L\n',
  systemIncludes: ['/system'],
  target: {
    charIsSigned: true,
    short: 2,
    int: 4,
    long: 8,
    longLong: 8,
    pointer: 8,
    longDouble: 16,
    fuses: false,
    leastPrecision: 24,
    abi: 'x86-64',
    shortEnums: false,
    signedEnums: false,
    singleConstants: false,
    unlikeStructs: [],
  },
  standard: 2017,
  gnu: true,
};

/** A compiler with the predefined macros and system headers of a real one. */
export function probed(command = 'cc'): Compiler {
  const { stdout, stderr } = spawnSync(command, ['-E', '-dM', '-v', '-xc', '-'], { input: '', encoding: 'latin1' });
  const folders = /<\.\.\.> search starts here:\n(.*)End of search list/s.exec(stderr)![1]!;
  const family = stdout.includes('__clang__') ? 'clang' : 'gcc';
  const { queries } = probe([command], []) as Compiler;
  return {
    ...BARE,
    command: [command],
    family,
    queries,
    predefined: stdout,
    systemIncludes: folders.trim().split(/\s*\n\s*/),
  };
}

/** Files in memory, under `/project` and owned unless their name is absolute. Other paths are read from disk. */
export function memoryProject(texts: Record<string, string>, settings: Partial<Options> = {}): Project {
  const files = new Map<string, SourceFile | undefined>();
  for (const [name, text] of Object.entries(texts)) {
    const path = resolve(ROOT, name);
    const owned = path.startsWith(`${ROOT}/`);
    files.set(path, { path, display: owned ? relative(ROOT, path) : path, text, owned });
  }
  const options: Options = {
    compiler: BARE,
    directory: ROOT,
    flags: [],
    quoteIncludes: [],
    includes: [],
    systemIncludes: [],
    definitions: '',
    forcedIncludes: [],
    ...settings,
  };
  const owned = [...files.keys()].filter((path) => files.get(path)!.owned).sort();
  const read = (path: string): SourceFile | undefined => {
    if (!files.has(path)) {
      const readable = existsSync(path) && statSync(path).isFile();
      files.set(path, readable ? { path, display: path, text: readFileSync(path, 'latin1'), owned: false } : undefined);
    }
    return files.get(path);
  };
  return {
    root: ROOT,
    units: owned.filter((path) => path.endsWith('.c')).map((path) => ({ path, options, build: 'presumed' })),
    optionsFor: () => options,
    files: owned.filter((path) => /\.(c|h|inc)$/.test(path)),
    otherFiles: owned.filter((path) => !/\.(c|h|inc)$/.test(path)),
    cxxUnits: () => [],
    textFiles: [],
    peek: () => '',
    excluded: [],
    unownedCode: () => [],
    unownedText: () => [],
    templates: [],
    unmadeHeaders: () => [],
    whyNotOwned: () => undefined,
    diagnostics: [],
    read,
    find: (folder, name) => read(resolve(folder, name)),
    withTexts: (changed) => memoryProject({ ...texts, ...Object.fromEntries(changed) }, settings),
  };
}

/** The stream of `main.c`, given its text or several files. */
export function streamOf(texts: string | Record<string, string>, settings: Partial<Options> = {}): UnitStream {
  const project = memoryProject(typeof texts === 'string' ? { 'main.c': texts } : texts, settings);
  const path = `${ROOT}/main.c`;
  return preprocess(project, { path, options: project.optionsFor(path) });
}

export function spellingsOf(stream: UnitStream): string[] {
  const spellings: string[] = [];
  for (let position = 0; stream.sym(position) !== 0; position++) {
    spellings.push(stream.sources.spelling(stream.sym(position)));
  }
  return spellings;
}

/** The tokens that a compiler's preprocessor gives, without pragmas. Throws if it rejects the text. */
export function referenceSpellings(text: string, command = 'cc', flags: string[] = []): string[] {
  const output = execFileSync(command, ['-E', '-P', '-w', ...flags, '-xc', '-'], {
    input: text,
    encoding: 'latin1',
    maxBuffer: 1 << 28,
    stdio: 'pipe',
  });
  const sources = new SourceStore();
  const { first, end } = sources.tokensOfText('output', output.replace(/^\s*#pragma.*$/gm, ''));
  return Array.from({ length: end - first }, (_, i) => sources.spelling(sources.sym(first + i)));
}

/** The tokens of one unit, with nothing skipped. */
export function preprocess(project: Project, unit: Unit, workspace = new Workspace()): UnitStream {
  return new UnitStream(workspace, project, { files: [project.read(unit.path)!], options: unit.options });
}
