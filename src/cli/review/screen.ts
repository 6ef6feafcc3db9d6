/** A screen draws itself as lines and reacts to keys. It never touches the terminal. */
import { cached } from '../../base/collections.js';
import { clip, pad, widthOf, type Colors } from '../report/text.js';

export interface View {
  readonly width: number;
  readonly height: number;
  readonly colors: Colors;
}

export interface Screen<Result> {
  render(view: View): string[];
  /** A key is the character typed, or a name such as `down` or `enter`. Any result but undefined ends the screen. */
  press(key: string, view: View): Result | undefined;
}

export interface Page {
  readonly title: string;
  /** At the right end of the title's line. */
  readonly aside?: string;
  readonly body: readonly string[];
  /** Takes the place of the rule above the keys. */
  readonly notice?: string | undefined;
  /** Each is a key, a space and what it does. On a narrow screen those before the last give way. */
  readonly keys: readonly string[];
}

/** What the title, the keys and the two rules leave. */
export const bodyHeight = (view: View): number => Math.max(1, view.height - 4);

export function frame(view: View, { title, aside = '', body, notice, keys }: Page): string[] {
  const { width, colors } = view;
  const room = width - widthOf(aside);
  const rule = colors.dim('─'.repeat(width));
  const fitting = [...keys];
  while (fitting.length > 1 && widthOf(fitting.join('  ')) > width) fitting.splice(-2, 1);
  return [
    colors.bold(pad(clip(title, room - 1), room)) + aside,
    rule,
    ...Array.from({ length: bodyHeight(view) }, (_, i) => body[i] ?? ''),
    notice ? colors.yellow(clip(notice, width)) : rule,
    fitting.map((key) => key.replace(/^\S+/, (name) => colors.cyan(name))).join('  '),
  ];
}

const clamp = (value: number, last: number) => Math.max(0, Math.min(last, value));

/** Where a key takes a position between 0 and `last`. */
export function moved(position: number, key: string, page: number, last: number): number {
  const steps: Record<string, number> = {
    up: -1,
    down: 1,
    pageup: -page,
    pagedown: page,
    home: -Infinity,
    end: Infinity,
  };
  return clamp(position + (steps[key] ?? 0), last);
}

/** The keys of `less`, for the screens on which letters are not typed. */
export const PAGER_KEYS: Readonly<Record<string, string>> = {
  k: 'up',
  j: 'down',
  b: 'pageup',
  ' ': 'pagedown',
  g: 'home',
  G: 'end',
};

/** The first of `total` rows to show so that `cursor` is in view, moving as little as possible from `top`. */
export function following(top: number, cursor: number, height: number, total: number): number {
  return clamp(Math.min(cursor, Math.max(top, cursor - height + 1)), total - height);
}

/** The mark is a character as well as a colour, so that it shows under NO_COLOR. */
export const pointed = (row: string, isCurrent: boolean, colors: Colors): string =>
  isCurrent ? colors.cyan(`> ${row}`) : `  ${row}`;

/** A window on more rows than fit. */
export class Scroller {
  top = 0;

  press(key: string, total: number, view: View): void {
    const height = bodyHeight(view);
    this.top = moved(this.top, PAGER_KEYS[key] ?? key, Math.max(1, height - 1), total - height);
  }

  window(rows: readonly string[], view: View): { body: string[]; position: string } {
    const height = bodyHeight(view);
    this.top = clamp(this.top, rows.length - height);
    const seen = Math.min(rows.length, this.top + height);
    return {
      body: rows.slice(this.top, seen),
      position: rows.length > height ? `${Math.floor((100 * seen) / rows.length)}%` : '',
    };
  }
}

/** Text to read and scroll. */
export function textScreen(title: string, linesFor: (view: View) => string[]): Screen<'back'> {
  const scroller = new Scroller();
  const byWidth = new Map<number, string[]>();
  const lines = (view: View) => cached(byWidth, view.width, () => linesFor(view));
  return {
    render(view) {
      const { body, position } = scroller.window(lines(view), view);
      return frame(view, { title, aside: position, body, keys: ['↑↓ scroll', 'space page', 'enter back'] });
    },
    press(key, view) {
      if (['enter', 'escape', 'q', '?', 'w'].includes(key)) return 'back';
      scroller.press(key, lines(view).length, view);
      return undefined;
    },
  };
}
