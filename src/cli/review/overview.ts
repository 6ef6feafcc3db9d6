/** The summary for each type, where a type is kept or dropped whole, and the page of warnings behind it. */
import type { Plan, TypeSummary } from '../../run/api/types.js';
import { diagnosticLines } from '../report/diagnostics.js';
import { outcomeOf, sitesByKind, unanalysedLine, verificationLines } from '../report/summary.js';
import { clip, count, visible, wrapWords } from '../report/text.js';
import {
  bodyHeight,
  following,
  frame,
  moved,
  PAGER_KEYS,
  pointed,
  textScreen,
  type Screen,
  type View,
} from './screen.js';

const INDENT = '      ';

/** Breaks after commas only, so that a number stays with its noun. */
const wrapList = (text: string, width: number) =>
  wrapWords(text.replace(/(?<!,) /g, '~'), width).map((line) => line.replaceAll('~', ' '));

function roleLine({ name, role, suggestedRole }: TypeSummary): string {
  if (role) return visible(`role ${role}`);
  return suggestedRole ? visible(`its uses would allow --role ${name}=${suggestedRole}`) : '';
}

/** Changes `dropped` as the user does. */
export function overviewScreen(plan: Plan, dropped: Set<string>): Screen<'continue' | 'warnings' | 'quit'> {
  const { types, diagnostics, unanalysed } = plan;
  const details = types.map((type) =>
    [outcomeOf(type, plan), type.status === 'refused' ? '' : sitesByKind(type), roleLine(type)].filter(Boolean),
  );
  let [cursor, top] = [0, 0];
  let notice: string | undefined;

  const block = (index: number, { width, colors }: View) => {
    const { name, status } = types[index]!;
    const box = status === 'refused' ? '[!]' : dropped.has(name) ? '[ ]' : '[x]';
    const paint = status === 'refused' ? colors.red : dropped.has(name) ? colors.dim : String;
    const lines = details[index]!.flatMap((text) => wrapList(text, width - INDENT.length));
    const title = clip(`${box} ${visible(name)}${dropped.has(name) ? ' (dropped)' : ''}`, width - 2);
    return [pointed(title, index === cursor, colors), ...lines.map((line) => INDENT + paint(line)), ''];
  };

  return {
    render(view) {
      const blocks = types.map((_, index) => block(index, view));
      const rows = blocks.flat();
      const first = blocks.slice(0, cursor).flat().length;
      for (const row of [first + blocks[cursor]!.length - 1, first])
        top = following(top, row, bodyHeight(view), rows.length);
      const more = [
        ...['error', 'warning', 'note'].flatMap((kind) => {
          const total = diagnostics.filter(({ severity }) => severity === kind).length;
          return total ? [count(total, kind)] : [];
        }),
        ...(unanalysed.length ? [`${count(unanalysed.length, 'place')} not analysed`] : []),
      ];
      return frame(view, {
        title: 'Summary',
        aside: `${count(types.length, 'type')}, ${count(plan.files.length, 'file')}`,
        body: rows.slice(top),
        notice: notice ?? (more.length ? `${more.join(', ')}: w shows them` : undefined),
        keys: ['enter continue', 'space keep or drop', '↑↓ move', 'w warnings', 'q quit'],
      });
    },
    press(key) {
      const { name, status } = types[cursor]!;
      notice = undefined;
      if (key === 'q') return 'quit';
      if (key === 'w') return 'warnings';
      if (key === 'enter') {
        if (types.some((type) => type.status !== 'refused' && !dropped.has(type.name))) return 'continue';
        notice = 'Keep at least one type, or quit with q.';
      } else if (key !== ' ') cursor = moved(cursor, PAGER_KEYS[key] ?? key, 4, types.length - 1);
      else if (status === 'refused') notice = `${visible(name)} cannot be migrated: w shows why`;
      else if (!dropped.delete(name)) dropped.add(name);
      return undefined;
    },
  };
}

export function warningsScreen({ diagnostics, unanalysed, verification }: Plan): Screen<'back'> {
  return textScreen('Warnings', ({ colors, width }) => {
    const section = ([title, ...lines]: string[]) =>
      title ? [colors.bold(title), ...lines.flatMap((line) => wrapWords(line, width)), ''] : [];
    const lines = [
      ...section(verification ? verificationLines(verification, true) : []),
      ...diagnostics.flatMap((diagnostic) => [...diagnosticLines(diagnostic, colors, width, width), '']),
      ...section(unanalysed.length ? ['Not analysed', ...unanalysed.map(unanalysedLine)] : []),
    ];
    return lines.length ? lines : ['There are none.'];
  });
}
