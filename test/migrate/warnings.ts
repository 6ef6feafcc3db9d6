/** Tells which warnings of a migrated program are new. It shares no code with the product's own check. */
import { diffArrays } from 'diff';

type Tree = Record<string, string>;

/** For each line of the new text, from 0, the lines of the old one that it may stand for. */
function origins(before = '', after = ''): number[][] {
  const found: number[][] = [];
  let [line, removed] = [0, []];
  for (const { added, removed: isRemoved, count } of diffArrays(before.split('\n'), after.split('\n'))) {
    const own = added ? [] : Array.from({ length: count }, () => line++);
    if (isRemoved) removed = own;
    else {
      for (let i = 0; i < count; i++)
        found.push(added ? (count === removed.length ? [removed[i]] : removed) : [own[i]]);
      removed = [];
    }
  }
  return found;
}

function parse(warning: string) {
  const [, file = '', line = 1, text = warning] = /^(?:\.\/)?(.*?):(\d+):(?:\d+:)? warning: (.*)/.exec(warning) ?? [];
  return { file, line: Number(line) - 1, kind: /\[-W.*\]$/.exec(text)?.[0] ?? text.replace(/['‘][^'’]*['’]/g, '') };
}

/** Each old warning accounts for one of its kind, on the line that its own has become. */
export function newWarnings(before: string[], after: string[], original: Tree, migrated: Tree): string[] {
  const old = before.map(parse);
  const lines = new Map<string, number[][]>();
  return after.filter((warning) => {
    const { file, line, kind } = parse(warning);
    if (!lines.has(file)) lines.set(file, origins(original[file], migrated[file]));
    const candidates = file in migrated ? (lines.get(file)[line] ?? []) : [line];
    const match = old.findIndex((each) => each.file === file && each.kind === kind && candidates.includes(each.line));
    if (match >= 0) old.splice(match, 1);
    return match < 0;
  });
}
