/** The diff, one file at a time. */
import { cached } from '../../base/collections.js';
import type { FileDiff } from '../../run/api/types.js';
import { linesOf, paintLine } from '../report/diff.js';
import { clip, clipStart, number, visible } from '../report/text.js';
import { frame, Scroller, textScreen, type Screen, type View } from './screen.js';

const ACTIONS = {
  f: 'jump',
  '/': 'jump',
  v: 'pager',
  s: 'save',
  a: 'apply',
  t: 'types',
  m: 'mixes',
  w: 'warnings',
  '?': 'help',
  h: 'help',
  q: 'quit',
} as const;

export type Action = (typeof ACTIONS)[keyof typeof ACTIONS];

const HELP = [
  ['↑ ↓  k j', 'scroll by a line'],
  ['space b', 'scroll by a page; also Page Down and Page Up'],
  ['g G', 'the top or the end of this file'],
  ['n p  → ←', 'the next or the previous file'],
  ['f  /', 'jump to a file by name'],
  ['v', 'view the whole diff in $PAGER'],
  ['w', 'warnings, and places not analysed'],
  ['t', 'back to the summary, to keep or drop a type'],
  ['m', 'back to the mixes'],
  ['s', 'save as a patch for `git apply`'],
  ['a', 'apply all the changes, after a confirmation'],
  ['q  Ctrl-C', 'quit, and write nothing'],
] as const;

export const helpScreen = (): Screen<'back'> =>
  textScreen('Keys', ({ colors, width }) => [
    ...HELP.map(([keys, meaning]) => `  ${colors.cyan(keys.padEnd(12))}${clip(meaning, width - 14)}`),
    '',
    clip('  A type is applied or dropped whole: half a migration does not compile.', width),
  ]);

function rowsOf({ hunks }: FileDiff, { width, colors }: View): string[] {
  const last = hunks.at(-1);
  const digits = last ? String(Math.max(last.oldStart + last.oldLines, last.newStart + last.newLines)).length : 0;
  const gutter = (text: string) => colors.dim(`${text.padStart(digits)} `);
  return hunks.flatMap((hunk, index) => [
    ...(index > 0 ? [gutter('⋮')] : []),
    ...linesOf(hunk, true).flatMap((line) =>
      paintLine(line, colors, width - digits - 2).map((row, i) => gutter(i === 0 ? String(line.number) : '') + row),
    ),
  ]);
}

/** It keeps its place while other screens come and go. */
export class Viewer implements Screen<Action> {
  index = 0;
  /** Shown until the next key. */
  notice: string | undefined;
  private readonly scroller = new Scroller();
  private readonly laidOut = new Map<string, string[]>();

  constructor(readonly files: readonly FileDiff[]) {}

  go(index: number): void {
    if (index < 0 || index >= this.files.length) this.notice = `This is the ${index < 0 ? 'first' : 'last'} file.`;
    else if (index !== this.index) [this.index, this.scroller.top] = [index, 0];
  }

  render(view: View): string[] {
    const { path, status, added, removed } = this.files[this.index]!;
    const { body, position } = this.scroller.window(this.rows(view), view);
    const size = status === 'added' ? 'new' : `+${added} -${removed}`;
    const aside = [position, size, `file ${number(this.index + 1)} of ${number(this.files.length)}`]
      .filter(Boolean)
      .join('  ');
    return frame(view, {
      title: clipStart(visible(path), view.width - aside.length - 1),
      aside,
      body,
      notice: this.notice,
      keys: ['a apply', 'q quit', 'n/p file', 'f jump', '↑↓ scroll', 'v pager', 's save', '? help'],
    });
  }

  press(key: string, view: View): Action | undefined {
    this.notice = undefined;
    if (key === 'n' || key === 'right') this.go(this.index + 1);
    else if (key === 'p' || key === 'left') this.go(this.index - 1);
    else this.scroller.press(key === 'enter' ? 'down' : key, this.rows(view).length, view);
    return ACTIONS[key as keyof typeof ACTIONS];
  }

  private rows(view: View): string[] {
    return cached(this.laidOut, `${this.index} ${view.width}`, () => rowsOf(this.files[this.index]!, view));
  }
}
