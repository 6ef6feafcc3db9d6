/** Each mix in its context, with a choice of what to do about it. */
import type { Mix, MixChoice } from '../../run/api/types.js';
import { excerptOf, placeOf } from '../report/diagnostics.js';
import { clip, clipStart, count, number, visible } from '../report/text.js';
import { bodyHeight, following, frame, moved, PAGER_KEYS, pointed, type Screen, type View } from './screen.js';

function labelOf(choice: MixChoice): string {
  switch (choice.kind) {
    case 'mark':
      return 'Keep it marked: same behaviour, and --check fails until it is settled';
    case 'accept':
      return 'Accept it as intended: same behaviour, no marker';
    case 'convert':
      return `Convert it through ${visible(choice.through)}(): this changes behaviour`;
    case 'leave':
      return 'Leave it for the compiler to reject';
  }
}

function optionsFor({ from, to, converters, choice }: Mix): MixChoice[] {
  if (from === to) return [{ kind: 'mark' }, { kind: 'accept' }];
  const functions = new Set([...converters, ...(choice.kind === 'convert' ? [choice.through] : [])]);
  const conversions = [...functions].map((through) => ({ kind: 'convert', through }) as const);
  return [{ kind: 'mark' }, { kind: 'accept' }, ...conversions, { kind: 'leave' }];
}

function contextLines({ location, context }: Mix, reach: number, { width, colors }: View): string[] {
  const before = context.before.slice(Math.max(0, context.before.length - reach));
  const after = context.after.slice(0, reach);
  const digits = String(location.line + after.length).length;
  const gutter = (line: number | '') => colors.dim(`${String(line).padStart(digits + 2)} | `);
  const room = width - digits - 5;
  const { text, caret } = excerptOf(location, room);
  return [
    ...before.map((line, i) => gutter(location.line - before.length + i) + clip(visible(line), room)),
    gutter(location.line) + colors.bold(text),
    gutter('') + ' '.repeat(caret) + colors.yellow('^'),
    ...after.map((line, i) => gutter(location.line + 1 + i) + clip(visible(line), room)),
  ];
}

/** Records in `choices` those that differ from what the plan would do anyway. */
export function mixesScreen(
  mixes: readonly Mix[],
  choices: Map<string, MixChoice>,
): Screen<'continue' | 'back' | 'quit'> {
  let [index, cursor, top] = [0, 0, 0];

  const go = (to: number) => {
    const mix = mixes[to];
    if (!mix) return to < 0 ? 'back' : 'continue';
    const label = labelOf(choices.get(mix.key) ?? mix.choice);
    [index, cursor] = [to, Math.max(0, optionsFor(mix).map(labelOf).indexOf(label))];
    return undefined;
  };
  const choose = (mix: Mix, choice: MixChoice) => {
    if (labelOf(choice) === labelOf(mix.choice)) choices.delete(mix.key);
    else choices.set(mix.key, choice);
  };
  const isLike = (mix: Mix) => mix.from === mixes[index]!.from && mix.to === mixes[index]!.to;
  const settled = new Set<Mix>();
  const next = () => {
    const to = mixes.findIndex((mix, i) => i > index && !settled.has(mix));
    return go(to < 0 ? mixes.length : to);
  };
  go(0);

  return {
    render(view) {
      const { width, colors } = view;
      const mix = mixes[index]!;
      const options = optionsFor(mix).map((choice, i) =>
        pointed(clip(labelOf(choice), width - 2), i === cursor, colors),
      );
      const reach = Math.max(0, (bodyHeight(view) - 4 - Math.min(options.length, 6)) >> 1);
      const above = [clipStart(placeOf(mix.location), width), ...contextLines(mix, reach, view), ''];
      top = following(top, cursor, Math.max(1, bodyHeight(view) - above.length), options.length);
      const alike = mixes.slice(index).filter(isLike).length;
      return frame(view, {
        title: visible(mix.from === mix.to ? mix.reason! : `${mix.from} is used as ${mix.to}`),
        aside: `mix ${number(index + 1)} of ${number(mixes.length)}`,
        body: [...above, ...options.slice(top)],
        notice:
          alike > 1
            ? `r repeats the choice for the ${count(alike - 1, 'later mix', 'later mixes')} of this kind`
            : undefined,
        keys: ['↑↓ move', 'enter choose', 'r repeat', '←→ other mixes', 'd diff', 'q quit'],
      });
    },
    press(key) {
      const mix = mixes[index]!;
      const options = optionsFor(mix);
      if (key === 'q') return 'quit';
      if (key === 'd') return 'continue';
      if (key === 'left' || key === 'p') return go(index - 1);
      if (key === 'right' || key === 'n') return go(index + 1);
      if (key === 'enter' || key === 'r') {
        for (const other of key === 'r' ? mixes.slice(index).filter(isLike) : [mix]) {
          choose(other, options[cursor]!);
          if (key === 'r') settled.add(other);
        }
        return next();
      }
      cursor = moved(cursor, PAGER_KEYS[key] ?? key, 4, options.length - 1);
      return undefined;
    },
  };
}
