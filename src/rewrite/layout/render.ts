/** Turns edits on tokens into edits on text. */
import { applyEdits, type Edit, editsWithin } from '../../base/edit/apply.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import type { SourceFile, TextEdit } from '../../project/model.js';
import { quotedName, type Variant } from '../macros/macro-copies.js';
import { amended, type TokenEdit } from '../votes/edits.js';
import { laidOut } from './layout.js';

const MEMBER = /(?:\.|->)(\w+)/g;
const REST_OF_DIRECTIVE = /(?:\\\r?\n|\/\*[\s\S]*?\*\/|[^\r\n])*/y;
const isBlank = (character: string | undefined): boolean => character === ' ' || character === '\t';

export type EditAt = (token: SourceToken) => TokenEdit | undefined;

/** The text of a token. For one that `#` or `##` makes, that is the operator with its operands. */
function extent(token: SourceToken, sources: Sources): { start: number; end: number } {
  const text = (at: SourceToken): string => sources.text(at);
  let [first, last] = [token, token];
  if (text(token) === '#') last++;
  else if (text(token) === '##') {
    for (first--; text(first - 1) === '##';) first -= 2;
    for (last++; text(last + 1) === '##';) last += 2;
  }
  return { start: sources.start(first), end: sources.end(last) };
}

/** `previous` is the edit of the token before, which may have taken the blanks between the two already. */
export function editsFor(token: SourceToken, edit: TokenEdit, previous: TokenEdit | undefined, sources: Sources) {
  const file = sources.file(token);
  const { start, end } = extent(token, sources);
  const put = (from: number, to: number, text: string): TextEdit => ({ file, start: from, end: to, text });
  const own = edit.redirect?.name ?? edit.text;
  // A closing bracket starts its line, so its space goes after it, before the brace of the list around.
  const closing = edit.closing.trimStart() + (edit.closing && sources.text(token) === '}' ? ' ' : '');
  const before = closing + edit.before;
  const after = edit.after + (edit.opening && ` ${edit.opening}`);
  // The operands of `#` and `##` may have edits of their own.
  const isAround = own === undefined && (start < sources.start(token) || end > sources.end(token));
  let text = isAround ? after : before + (own ?? file.text.slice(start, end)) + after;
  const spaced = /\s/.test(file.text[end] ?? ' ');
  if (edit.spacing === 'comma' && !spaced) text += ' ';
  else if (text.endsWith(' ') && spaced) text = text.replace(/ +$/, '');
  const edits = isAround ? [put(start, start, before), put(end, end, text)] : [put(start, end, text)];

  let [from, to] = [start, end];
  if ((edit.spacing === 'trim-before' || edit.spacing === 'comma') && previous?.spacing !== 'trim-after')
    while (isBlank(file.text[from - 1])) from--;
  if (edit.spacing === 'trim-after') while (isBlank(file.text[to])) to++;
  if (from < start && from === sources.end(token - 1)) edits.push(put(from, start, ''));
  if (to > end && file.text[to] !== '\\') edits.push(put(end, to, ''));
  const list = sources.end(token + 1);
  return edit.redirect?.arguments ? [...edits, put(list, list, edit.redirect.arguments)] : edits;
}

/** A part of a file, edited and laid out by itself. */
export function rewritten({ text }: SourceFile, start: number, end: number, edits: readonly Edit[]): string {
  const part = text.slice(start, end);
  return applyEdits(part, laidOut(part, editsWithin(start, end, edits)));
}

/** Inserts an edited copy of a directive on the line below it. */
export function copyDirective(
  hash: SourceToken,
  last: SourceToken,
  edits: Edit[],
  sources: Sources,
  more: string[] = [],
) {
  const file = sources.file(hash);
  let start = sources.start(hash);
  while (isBlank(file.text[start - 1])) start--;
  REST_OF_DIRECTIVE.lastIndex = sources.end(last);
  const end = sources.end(last) + REST_OF_DIRECTIVE.exec(file.text)![0].length;
  const newline = file.text[end] === '\r' || (end === file.text.length && file.text.includes('\r\n')) ? '\r\n' : '\n';
  const text = ['', rewritten(file, start, sources.end(last), edits), ...more].join(newline);
  return { file, start: end, end, text };
}

export const replacing = (token: SourceToken, text: string, sources: Sources): TextEdit => ({
  file: sources.file(token),
  ...extent(token, sources),
  text,
});

/**
 * The edits to a macro's body. A parameter that is named `value` is renamed, or it would be substituted in `.value`.
 */
export function definitionEdits(macro: Macro, editAt: EditAt, sources: Sources): TextEdit[] {
  const byToken = new Map<SourceToken, TokenEdit>();
  for (let token = macro.bodyStart; token < macro.bodyEnd; token++)
    if (editAt(token)?.isEmpty === false) byToken.set(token, editAt(token)!);
  const members = [...byToken.values()].flatMap(({ text, after }) =>
    [...`${text ?? ''} ${after}`.matchAll(MEMBER)].map((match) => match[1]!),
  );
  const clashing = new Set(members.filter((name) => macro.parameters?.includes(name)));
  for (let token = macro.nameToken + 1; clashing.size && token < macro.bodyEnd; token++) {
    const name = sources.text(token);
    if (clashing.has(name))
      byToken.set(token, amended(byToken.get(token), { text: byToken.get(token)?.text ?? `${name}_` }));
  }
  return [...byToken].flatMap(([token, edit]) => editsFor(token, edit, byToken.get(token - 1), sources));
}

export function copyDefinition(macro: Macro, variant: Variant, editAt: EditAt, sources: Sources): TextEdit {
  const quoted = [...variant.quoted].sort().map((i) => macro.parameters?.[i] ?? 'unused');
  const withStrings = (token: SourceToken): TokenEdit | undefined => {
    const operand = sources.text(token) === '#' ? sources.text(token + 1) : '';
    return quoted.includes(operand) ? amended(editAt(token), { text: quotedName(operand) }) : editAt(token);
  };
  const edits = [replacing(macro.nameToken, variant.name, sources), ...definitionEdits(macro, withStrings, sources)];
  const list = sources.end(macro.nameToken + 1);
  const strings = quoted.map((name) => `${quotedName(name)}, `).join('');
  if (strings) edits.push({ file: macro.file, start: list, end: list, text: strings });
  // `-Wunused-macros` warns of a macro in a .c file that the file does not use, and counts an `#ifdef` as a use.
  const unused = macro.file.path.endsWith('.c') && !variant.usedIn.has(macro.file);
  const test = unused ? [`#ifdef ${variant.name} /* for the files that include this one */`, '#endif'] : [];
  return copyDirective(macro.nameToken - 2, macro.bodyEnd - 1, edits, sources, test);
}

/** Wherever the original is `#undef`ined, so is the copy. */
export function copyUndefs(name: string, variant: Variant, sources: Sources): TextEdit[] {
  return sources
    .occurrencesOf(name)
    .filter((token) => sources.inDirective(token) && sources.text(token - 1) === 'undef')
    .map((token) => copyDirective(token - 2, token, [replacing(token, variant.name, sources)], sources));
}
