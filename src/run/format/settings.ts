/** What a project's `.clang-format` and `.editorconfig` say about the width of a file. */
import { readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import picomatch from 'picomatch';
import { cached } from '../../base/collections.js';

export interface Settings {
  readonly width: number | undefined;
  readonly tab: number | undefined;
}

const LIMITS: Readonly<Record<string, number>> = { gnu: 79, microsoft: 120, webkit: 0 };
const USUAL_LIMIT = 80;

const numberIn = (text: string | undefined, least: number, most: number): number | undefined =>
  /^\d+$/.test(text ?? '') && Number(text) >= least && Number(text) <= most ? Number(text) : undefined;
const settingsOf = (width: string | undefined, tab: string | undefined): Settings => ({
  width: numberIn(width, 40, 1000),
  tab: numberIn(tab, 1, 16),
});

function textOf(path: string): string | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : undefined;
  } catch {
    // A file that cannot be read states nothing, and the code still shows the style.
    return undefined;
  }
}

interface Found {
  readonly folder: string;
  readonly text: string;
}

/** Reads each of these files once. */
export class StyleFiles {
  private readonly found = new Map<string, Found[]>();

  /** From the nearest. */
  private above(folder: string, names: readonly string[]): Found[] {
    return cached(this.found, join(folder, names[0]!), () => {
      const text = names.map((name) => textOf(join(folder, name))).find((each) => each !== undefined);
      const outer = folder === dirname(folder) ? [] : this.above(dirname(folder), names);
      return text === undefined ? outer : [{ folder, text }, ...outer];
    });
  }

  /** Undefined if there is no `.clang-format`. */
  ofClangFormat(path: string): Settings | undefined {
    const files = this.above(dirname(path), ['.clang-format', '_clang-format']);
    if (files.length === 0) return undefined;
    const sections: string[] = [];
    const valueIn = (text: string, key: string) =>
      new RegExp(`^[^#\\n]*\\b${key}\\s*:\\s*['"]?(\\w+)`, 'm').exec(text)?.[1];
    const valueOf = (key: string) => sections.map((text) => valueIn(text, key)).find(Boolean);
    let basis = 'inheritparentconfig';
    for (const { text } of files) {
      if (basis !== 'inheritparentconfig') break;
      // The first section holds the defaults, and the others are each for one language.
      const own = text.split(/^---.*$/m).filter((section) => /^(C|Cpp)$/.test(valueIn(section, 'Language') ?? 'C'));
      sections.push(...own.reverse());
      basis = valueIn(own.join(''), 'BasedOnStyle')?.toLowerCase() ?? '';
    }
    if (valueOf('DisableFormat') === 'true') return settingsOf(undefined, undefined);
    return settingsOf(valueOf('ColumnLimit') ?? String(LIMITS[basis] ?? USUAL_LIMIT), valueOf('TabWidth'));
  }

  private ofEditorConfig(path: string): Settings {
    const files = this.above(dirname(path), ['.editorconfig']);
    const root = files.findIndex(({ text }) => /^\s*root\s*=\s*true/im.test(text));
    const values = new Map<string, string>();
    for (const { folder, text } of files.slice(0, root + 1 || undefined).reverse()) {
      const name = relative(folder, path).replaceAll('\\', '/');
      let applies = false;
      for (const [, glob, key, value] of text.matchAll(/^[ \t]*(?:\[(.+)\]|(\w+)[ \t]*=[ \t]*(\w+))/gm)) {
        if (glob)
          applies = picomatch.isMatch(name, glob.includes('/') ? glob.replace(/^\/(?=.)/, '') : `**/${glob}`, {
            dot: true,
          });
        else if (applies) values.set(key!.toLowerCase(), value!);
      }
    }
    const indent = values.get('indent_style') === 'tab' ? values.get('indent_size') : undefined;
    return settingsOf(values.get('max_line_length'), values.get('tab_width') ?? indent);
  }

  of(path: string): Settings {
    const [formatter, editor] = [this.ofClangFormat(path), this.ofEditorConfig(path)];
    return { width: formatter?.width ?? editor.width, tab: formatter?.tab ?? editor.tab };
  }
}
