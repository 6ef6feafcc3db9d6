/** The declarations that spreading takes, each with its reason, and a way to leave one out. */
import type { Retyped } from '../../run/api/types.js';
import { excerptOf, placeOf } from '../report/diagnostics.js';
import { clip, number, visible, wrapWords } from '../report/text.js';
import { bodyHeight, following, frame, moved, PAGER_KEYS, pointed, type Screen } from './screen.js';

/** The lines below the list: a gap, the source line, and the reason. */
const DETAIL = 4;

/** Changes `plain`, a set of keys, as the user does. */
export function retypedScreen(retyped: readonly Retyped[], plain: Set<string>): Screen<'continue' | 'back' | 'quit'> {
  let [cursor, top] = [0, 0];
  const heightIn = (view: Parameters<typeof bodyHeight>[0]) => Math.max(1, bodyHeight(view) - DETAIL);
  return {
    render(view) {
      const { width, colors } = view;
      top = following(top, cursor, heightIn(view), retyped.length);
      const rows = retyped.slice(top, top + heightIn(view)).map(({ key, type, name = '(no name)', location }, i) => {
        const row = `[${plain.has(key) ? ' ' : 'x'}] ${visible(type)} ${visible(name)}  ${placeOf(location)}`;
        return pointed(clip(row, width - 2), top + i === cursor, colors);
      });
      const { location, reason } = retyped[cursor]!;
      const why = wrapWords(`Taken because ${visible(reason)}`, width).slice(0, 2);
      return frame(view, {
        title: 'Plain declarations that take a type',
        aside: `${number(retyped.filter(({ key }) => !plain.has(key)).length)} of ${number(retyped.length)} kept`,
        body: [...rows, '', colors.bold(excerptOf(location, width).text), ...why],
        notice: plain.size > 0 ? 'What had the type only through one that is left out stays plain too.' : undefined,
        keys: ['enter continue', 'space keep or leave out', '↑↓ move', '← back', 'q quit'],
      });
    },
    press(key, view) {
      if (key === 'q') return 'quit';
      if (key === 'enter') return 'continue';
      if (key === 'left') return 'back';
      if (key !== ' ') cursor = moved(cursor, PAGER_KEYS[key] ?? key, heightIn(view), retyped.length - 1);
      else if (!plain.delete(retyped[cursor]!.key)) plain.add(retyped[cursor]!.key);
      return undefined;
    },
  };
}
