/** `--check`: what would change, and every marked mix, becomes an error. */
import { finding } from '../../run/api/diagnostics.js';
import { inspect, type Diagnostic, type FileDiff, type Mix, type Plan } from '../../index.js';
import { clip, count } from '../report/text.js';

const EXCERPT_WIDTH = 160;

function pendingChange({ path, status, added, removed, hunks: [hunk] }: FileDiff): Diagnostic {
  if (status === 'added' || !hunk) return finding('pending-change', `${path} would be created`);
  // An insertion has no line of its own in the file, so it is shown at the line before.
  const changed = hunk.lines.findIndex((line) => line[0] !== ' ');
  const index = hunk.lines[changed]![0] === '-' ? changed : Math.max(0, changed - 1);
  const text = clip(hunk.lines[index]!.slice(1), EXCERPT_WIDTH);
  const column = Math.max(0, text.search(/\S/)) + 1;
  const location = { path, line: Math.max(1, hunk.oldStart + index), column, excerpt: { text, column } };
  const change = removed
    ? `${count(removed, 'line')} of this file would change`
    : `${count(added, 'line')} would be added to this file`;
  return finding('pending-change', `${change}${(removed || added) === 1 ? '' : ', starting here'}`, location);
}

function pendingMark({ from, to, location }: Mix): Diagnostic {
  const what = from === to ? `operation on ${to}` : `mix of ${from} and ${to}`;
  return finding('marked-mix', `this ${what} would be marked`, location);
}

export function checked(plan: Plan): Plan {
  const findings = [
    ...inspect(plan).map(pendingChange),
    ...plan.markedMixes.map((location) => finding('marked-mix', 'a marked mix remains', location)),
    ...plan.mixes.filter(({ choice }) => choice.kind === 'mark' && plan.files.length > 0).map(pendingMark),
  ];
  return { ...plan, ok: plan.ok && findings.length === 0, diagnostics: [...plan.diagnostics, ...findings] };
}
