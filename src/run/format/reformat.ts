/** `--reformat`, which has clang-format lay out the changed lines, and the note that suggests it. */
import { diagnostic, type Diagnostic, Failure } from '../../base/diagnostics/index.js';
import { runProgram } from '../../base/system/launch.js';
import type { Project } from '../../project/model.js';
import { Ruler } from '../../rewrite/layout/lines/columns.js';
import { withoutBlocks } from '../../rewrite/layout/lines/habits.js';
import { changedLines, formatRanges, type LineRange } from './ranges.js';
import { StyleFiles } from './settings.js';

type Texts = ReadonlyMap<string, string>;

/** A template gets the changes of its header word by word, so new blanks there could meet a placeholder. */
export const isTemplate = ({ templates }: Project, path: string): boolean =>
  templates.some((each) => each.path === path || each.header === path);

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
  const styleFiles = new StyleFiles();
  return (texts, quoting) => {
    // A marker comment must stay on its line, and a string that a macro makes of its argument must stay as it is.
    const sensitive = quoting.length > 0 ? `, WhitespaceSensitiveMacros: [${quoting.join(', ')}]` : '';
    const style = `{BasedOnStyle: InheritParentConfig, ReflowComments: false, SortIncludes: false${sensitive}}`;
    const formatted = [...texts].map(([path, text]) => {
      // A new file is all generated.
      const ranges = changedLines(project.read(path)?.text ?? text, text);
      if (ranges.length === 0 || isTemplate(project, path)) return [path, text] as const;
      if (!styleFiles.ofClangFormat(path))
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

/** For the few lines that strongify could not break itself. */
export function adviceToReformat(project: Project, texts: Texts): Diagnostic[] {
  const styleFiles = new StyleFiles();
  let grown = 0;
  for (const [path, text] of texts) {
    const [width, file] = [styleFiles.ofClangFormat(path)?.width, project.read(path)];
    if (!width || !file || isTemplate(project, path)) continue;
    const ruler = new Ruler(file, styleFiles.of(path).tab);
    const longIn = (whole: string) =>
      withoutBlocks(whole)
        .split(/\r?\n/)
        .filter((line) => ruler.after(line) > width);
    grown += Math.max(0, longIn(text).length - longIn(file.text).length);
  }
  if (grown === 0) return [];
  const lines = grown === 1 ? '1 line grows' : `${grown} lines grow`;
  return [diagnostic('long-lines', `${lines} past the limit of .clang-format; --reformat lays them out`)];
}
