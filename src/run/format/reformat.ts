/** `--reformat`, which has clang-format lay out the changed lines, and the note that suggests it. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { diagnostic, type Diagnostic, Failure } from '../../base/diagnostics/index.js';
import { runProgram } from '../../base/system/launch.js';
import type { Project } from '../../project/model.js';
import { generatedRegions } from '../../project/files/markers.js';
import { changedLines, formatRanges, type LineRange } from './ranges.js';

type Texts = ReadonlyMap<string, string>;

const LIMITS: Readonly<Record<string, number>> = { gnu: 79, microsoft: 120, webkit: 0 };
const USUAL_LIMIT = 80;

function styleFileFor(path: string): string | undefined {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const found = ['.clang-format', '_clang-format'].map((name) => join(folder, name)).find(existsSync);
    if (found || folder === dirname(folder)) return found;
  }
}

function clangFormat(args: readonly string[], text: string): string {
  const input = Buffer.from(text, 'latin1');
  const { error, status, stdout, stderr } = runProgram('clang-format', args, { input }) ?? {};
  // For a file that `.clang-format-ignore` names, it prints nothing and reports success.
  if (!error && status === 0) return stdout?.toString('latin1').trim() ? stdout.toString('latin1') : text;
  const reason = stderr?.length ? `failed: ${stderr.toString().trim().split('\n')[0]}` : 'cannot be run';
  throw new Failure(diagnostic('cannot-reformat', `--reformat needs clang-format, which ${reason}`));
}

/** Fails at once if there is no clang-format, rather than after the analysis. */
export function reformatter(project: Project): (texts: Texts, quoting: readonly string[]) => Texts {
  clangFormat(['--version'], '');
  return (texts, quoting) => {
    // A marker comment must stay on its line, and a string that a macro makes of its argument must stay as it is.
    const sensitive = quoting.length > 0 ? `, WhitespaceSensitiveMacros: [${quoting.join(', ')}]` : '';
    const style = `{BasedOnStyle: InheritParentConfig, ReflowComments: false, SortIncludes: false${sensitive}}`;
    const formatted = [...texts].map(([path, text]) => {
      const ranges = changedLines(project.read(path)?.text ?? '', text);
      const isTemplate = project.templates.some((each) => each.path === path || each.header === path);
      if (ranges.length === 0 || isTemplate) return [path, text] as const;
      if (!styleFileFor(path))
        throw new Failure(
          diagnostic('cannot-reformat', `--reformat finds no .clang-format for ${project.read(path)?.display ?? path}`),
        );
      const format = (some: readonly LineRange[]): string => {
        const lines = some.map(({ start, end }) => `--lines=${start + 1}:${end}`);
        return clangFormat([`--style=${style}`, `--assume-filename=${path}`, ...lines], text);
      };
      return [path, formatRanges(text, ranges, format)] as const;
    });
    return new Map(formatted);
  };
}

function columnLimitOf(styleFile: string): number {
  const style = readFileSync(styleFile, 'latin1');
  const basis = /\bBasedOnStyle\s*:\s*['"]?(\w+)/.exec(style)?.[1]!.toLowerCase() ?? '';
  return Number(/^[^#\n]*\bColumnLimit\s*:\s*['"]?(\d+)/m.exec(style)?.[1] ?? LIMITS[basis] ?? USUAL_LIMIT) || Infinity;
}

function longLines(text: string, limit: number): number {
  for (const { start, end } of generatedRegions(text).reverse()) text = text.slice(0, start) + text.slice(end);
  return Number.isFinite(limit) ? (text.match(new RegExp(`^.{${limit + 1}}`, 'gm'))?.length ?? 0) : 0;
}

export function adviceToReformat(project: Project, texts: ReadonlyMap<string, string>): Diagnostic[] {
  let grown = 0;
  for (const [path, text] of texts) {
    const [styleFile, before] = [styleFileFor(path), project.read(path)?.text];
    if (!styleFile || before === undefined) continue;
    const limit = columnLimitOf(styleFile);
    grown += Math.max(0, longLines(text, limit) - longLines(before, limit));
  }
  if (grown === 0) return [];
  const lines = grown === 1 ? '1 line grows' : `${grown} lines grow`;
  return [diagnostic('long-lines', `${lines} past the limit of .clang-format; --reformat lays them out`)];
}
