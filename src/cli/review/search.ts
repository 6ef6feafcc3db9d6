/** The two lists that narrow as you type: the checklist of typedefs, and the jump to a file. */
import type { FileDiff, Typedef } from '../../run/api/types.js';
import { tableLines } from '../report/table.js';
import { clip, clipStart, number, pad, visible } from '../report/text.js';
import { bodyHeight, following, frame, moved, pointed, type Screen, type View } from './screen.js';

class Search {
  query = '';
  /** Indices into the names. */
  matches: number[];
  private top = 0;

  constructor(
    private readonly names: readonly string[],
    private cursor = 0,
  ) {
    this.matches = [...names.keys()];
  }

  get current(): number | undefined {
    return this.matches[this.cursor];
  }

  press(key: string, view: View): void {
    const typed = [...key].length === 1 ? this.query + key : this.query;
    const query =
      key === 'backspace' ? [...typed].slice(0, -1).join('') : key === 'ctrl-u' || key === 'escape' ? '' : typed;
    if (query !== this.query) {
      this.query = query;
      this.matches = [...this.names.keys()].filter((index) =>
        this.names[index]!.toLowerCase().includes(query.toLowerCase()),
      );
      this.cursor = 0;
    }
    this.cursor = moved(this.cursor, key, bodyHeight(view) - 2, this.matches.length - 1);
  }

  /** The query, a heading, and the rows in view. */
  body(view: View, heading: string, rowOf: (index: number) => string): string[] {
    const { colors, width } = view;
    const height = Math.max(1, bodyHeight(view) - 2);
    this.top = following(this.top, this.cursor, height, this.matches.length);
    const rows = this.matches
      .slice(this.top, this.top + height)
      .map((index) => pointed(rowOf(index), index === this.current, colors));
    return [
      `Search: ${this.query ? clipStart(visible(this.query), width - 8) : colors.dim('(type to narrow the list)')}`,
      colors.dim(heading && `  ${heading}`),
      ...(rows.length ? rows : ['  Nothing matches.']),
    ];
  }
}

/** Ends with the names chosen, or with none for quitting. */
export function checklistScreen(typedefs: readonly Typedef[]): Screen<string[]> {
  const search = new Search(typedefs.map(({ name }) => name));
  const chosen = new Set<string>();
  return {
    render(view) {
      const [heading, ...rows] = tableLines(typedefs, view.width - 6).map((row) => clip(row, view.width - 6));
      const row = (index: number) => `[${chosen.has(typedefs[index]!.name) ? 'x' : ' '}] ${rows[index]}`;
      return frame(view, {
        title: 'Which typedefs should become distinct types?',
        aside: `${number(chosen.size)} of ${number(typedefs.length)} chosen`,
        body: search.body(view, `    ${heading}`, row),
        keys: ['↑↓ move', 'space choose', 'enter continue', search.query ? 'esc clear' : 'esc quit'],
      });
    },
    press(key, view) {
      const current = typedefs[search.current ?? -1]?.name;
      if (key === 'escape' && !search.query) return [];
      if (key === 'enter') return chosen.size ? [...chosen] : current ? [current] : undefined;
      if (key !== ' ') search.press(key, view);
      else if (current && !chosen.delete(current)) chosen.add(current);
      return undefined;
    },
  };
}

/** Ends with the index of the file to show. */
export function jumpScreen(files: readonly FileDiff[], shown: number): Screen<number> {
  const paths = files.map(({ path }) => path);
  const search = new Search(paths, shown);
  return {
    render(view) {
      const row = (index: number) => {
        const { path, added, removed } = files[index]!;
        const counts = ` +${added} -${removed}`;
        const room = view.width - 2 - counts.length;
        return pad(clipStart(visible(path), room), room) + counts;
      };
      return frame(view, {
        title: 'Jump to a file',
        aside: `${number(search.matches.length)} of ${number(files.length)}`,
        body: search.body(view, '', row),
        keys: ['↑↓ move', 'enter show', 'esc back'],
      });
    },
    press(key, view) {
      if (key === 'escape') return shown;
      if (key === 'enter') return search.current;
      search.press(key, view);
      return undefined;
    },
  };
}
