/** A header that the build makes anew from `NAME.h.in` would lose its edits, so the template gets them too. */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { differences, merge } from '../../base/edit/merge.js';
import type { Project, SourceFile, Template } from '../../project/model.js';
import { generatedRegions } from '../../project/files/markers.js';
import { PLACEHOLDER } from '../../project/generated/templates.js';

const lineEndOf = (text: string): string => /\r?\n/.exec(text)?.[0] ?? '\n';
const escaped = (text: string): string => text.replace(/[^\w ]/g, '\\$&');

/**
 * If the template says `typedef @BASE@ T;` and the header `typedef long T;`, the template's block must say `@BASE@` for
 * each `long`. A comparison returns `int` whatever the base, so the result of a function of two operands is left.
 */
function withPlaceholders(before: string, after: string, template: string): [before: string, after: string] {
  for (const { subject, start, end } of generatedRegions(after).reverse()) {
    const typedefIn = (text: string) => new RegExp(`^.*\\btypedef\\b.*\\b${escaped(subject)}\\s*;`, 'm').exec(text);
    const [made, written] = [typedefIn(before), typedefIn(template)];
    if (!made || !written?.[0].match(PLACEHOLDER) || made[0].includes('{')) continue;
    const apart = differences(made[0], written[0]);
    const [first, last] = [apart[0], apart.at(-1)];
    if (!first || !last) continue;
    const value = made[0].slice(first.start, last.end);
    const placeholder = written[0].slice(first.at, last.at + last.text.length);
    const base = new RegExp(`(?<!\\w)${escaped(value)}(?!\\w|\\s+\\w+\\([^)]*,)`, 'g');
    const code = after.slice(start, end);
    if (!/\w/.test(value) || !base.test(code)) continue;
    before = before.slice(0, made.index) + written[0] + before.slice(made.index + made[0].length);
    after = after.slice(0, start) + code.replace(base, () => placeholder) + after.slice(end);
  }
  return [before, after];
}

/** Only one of the two has a type migrated, as after a `git checkout` that no configure step followed. */
function isStale(template: SourceFile, header: SourceFile): boolean {
  const [own, made] = [template, header].map(({ text }) => generatedRegions(text).map(({ subject }) => subject));
  const declares = (name: string) => new RegExp(`\\btypedef\\b[^;]*\\b${escaped(name)}\\s*;`).test(template.text);
  return own!.some((name) => !made!.includes(name)) || made!.some((name) => !own!.includes(name) && declares(name));
}

/** Returns the template's new text. If a change lies where the two differ, returns its offset in the header instead. */
function carry(template: SourceFile, header: SourceFile, texts: ReadonlyMap<string, string>): string | number {
  const alike = (text: string): string => text.replaceAll(lineEndOf(header.text), lineEndOf(template.text));
  const [before, after] = withPlaceholders(alike(header.text), alike(texts.get(header.path)!), template.text);
  const { text, lost } = merge(before, after, template.text);
  // A header may be put together from several files, and then the one that has the line gets the same change.
  const others = [...texts].filter(([path]) => path !== header.path).map(([, other]) => other);
  const missed = lost.find(({ at, text: added }) => {
    const rest = after.slice(at, after.indexOf('\n', at + added.length) + 1 || undefined).trim();
    const start = after.slice(after.lastIndexOf('\n', at - 1) + 1, at).replace(/^\s*[A-Z_]+\s/, '');
    return !others.some((other) => other.includes((start + rest).trim()));
  });
  return missed ? Math.min(missed.start, header.text.length) : text;
}

/** If several headers are made from one template, the template follows the one that the build uses. */
const byUse = (a: Template, b: Template): number => Number(a.state === 'kept') - Number(b.state === 'kept');

export function carryToTemplates(
  project: Project,
  texts: ReadonlyMap<string, string>,
): { texts: Map<string, string>; diagnostics: Diagnostic[] } {
  const carried = new Map(texts);
  const diagnostics: Diagnostic[] = [];
  for (const { path, header: made, state, written } of project.templates.toSorted(byUse)) {
    const [template, header] = [project.read(path)!, project.read(made)!];
    const place = { file: template, offset: 0 };
    if (state === 'generated' && isStale(template, header)) {
      diagnostics.push(
        diagnostic('stale-header', `${header.display} was made from another version of this template`, place),
      );
      continue;
    }
    if (carried.has(path) || (texts.get(made) ?? header.text) === header.text) continue;
    const result = carry(template, header, texts);
    if (typeof result === 'number') {
      const message = `${template.display} differs where this must change, so the next build would lose the change`;
      const severity = state === 'kept' ? 'warning' : 'error';
      diagnostics.push(diagnostic('template-differs', message, { file: header, offset: result }, { severity }));
      continue;
    }
    carried.set(path, result);
    if (state === 'missing' || result === template.text) continue;
    const message = written
      ? `this template gets the same changes as ${header.display}`
      : `this template is changed, and ${header.display} must be made from it again`;
    diagnostics.push(diagnostic('template-edited', message, place));
  }
  return { texts: carried, diagnostics };
}
