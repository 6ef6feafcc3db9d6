/** Turns patches on tokens into edits on text. */
import { applyEdits, type Edit, editsWithin, inOrder } from '../../base/edit/apply.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import type { SourceFile, TextEdit } from '../../project/model.js';
import type { TypedConstant } from '../macros/constants.js';
import { withBackslashes, withContinuations } from './layout.js';
import { quotedName } from '../macros/macro-copies.js';
import type { Variant } from '../macros/macro-copies.js';
import { TokenEdit } from '../votes/token-edit.js';
import { piecesOf } from '../votes/ranges.js';

const WORD = /[\w$\x80-\uffff]/;
const MEMBER = /(?:\.|->)(\w+)/g;
const REST_OF_DIRECTIVE = /(?:\\\r?\n|\/\*[\s\S]*?\*\/|[^\r\n])*/y;
const isBlank = (character: string | undefined): boolean => character === ' ' || character === '\t';

/** A pasted or stringified token is spelled by the operator together with its operands. */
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

/** `previous` is the patch of the token before, which may have taken the blanks between the two already. */
export function editsFor(
  token: SourceToken,
  patch: TokenEdit,
  previous: TokenEdit | undefined,
  sources: Sources,
): TextEdit[] {
  const file = sources.file(token);
  const { start, end } = extent(token, sources);
  const edit = (from: number, to: number, text: string): TextEdit => ({ file, start: from, end: to, text });
  const own = patch.redirect?.name ?? patch.text;
  const before = patch.closing + patch.before;
  const after = patch.after + (patch.opening && ` ${patch.opening}`);
  // The operands of `#` and `##` may have edits of their own.
  const isAround = own === undefined && (start < sources.start(token) || end > sources.end(token));
  let text = isAround ? after : before + (own ?? file.text.slice(start, end)) + after;
  const spaced = /\s/.test(file.text[end] ?? ' ');
  if (patch.spacing === 'comma' && !spaced) text += ' ';
  else if (text.endsWith(' ') && spaced) text = text.replace(/ +$/, '');
  const edits = isAround ? [edit(start, start, before), edit(end, end, text)] : [edit(start, end, text)];

  let [from, to] = [start, end];
  if ((patch.spacing === 'trim-before' || patch.spacing === 'comma') && previous?.spacing !== 'trim-after')
    while (isBlank(file.text[from - 1])) from--;
  if (patch.spacing === 'trim-after') while (isBlank(file.text[to])) to++;
  if (from < start && from === sources.end(token - 1)) edits.push(edit(from, start, ''));
  if (to > end && file.text[to] !== '\\') edits.push(edit(end, to, ''));
  const list = sources.end(token + 1);
  return patch.redirect?.arguments ? [...edits, edit(list, list, patch.redirect.arguments)] : edits;
}

/** Joins edits that touch, and keeps words from running together. */
function joined(edits: readonly Edit[], source: string): Edit[] {
  const runs: Edit[] = [];
  const glue = (left: string | undefined, right: string): string =>
    WORD.test(left ?? '') && WORD.test(right[0] ?? '') ? ` ${right}` : right;
  const withText = (run: Edit, text: string, end = run.end): Edit =>
    text === run.text && end === run.end ? run : { start: run.start, end, text };
  for (const edit of inOrder(source, edits)) {
    const run = runs.at(-1);
    if (run && edit.start === run.end) {
      const text = run.text + glue(run.text.at(-1) ?? source[run.start - 1], edit.text);
      runs[runs.length - 1] = withText(run, text, edit.end);
    } else runs.push(withText(edit, glue(source[edit.start - 1], edit.text)));
  }
  runs.forEach((run, i) => {
    if (WORD.test(run.text.at(-1) ?? source[run.start - 1] ?? '') && WORD.test(source[run.end] ?? ''))
      runs[i] = withText(run, `${run.text} `);
  });
  return runs;
}

/** The edits, with those that keep the text around them in line. */
export function laidOut(source: string, edits: readonly Edit[]): readonly Edit[] {
  return withBackslashes(withContinuations(joined(edits, source), source), source);
}

/** A part of a file, edited and laid out by itself. */
function rewritten({ text }: SourceFile, start: number, end: number, edits: readonly Edit[]): string {
  const part = text.slice(start, end);
  return applyEdits(part, laidOut(part, editsWithin(start, end, edits)));
}

/** Inserts an edited copy of a directive on the line below it. */
function copyDirective(
  hash: SourceToken,
  last: SourceToken,
  edits: readonly TextEdit[],
  sources: Sources,
  more: string[] = [],
): TextEdit {
  const file: SourceFile = sources.file(hash);
  let start = sources.start(hash);
  while (isBlank(file.text[start - 1])) start--;
  REST_OF_DIRECTIVE.lastIndex = sources.end(last);
  const end = sources.end(last) + REST_OF_DIRECTIVE.exec(file.text)![0].length;
  const newline = file.text[end] === '\r' || (end === file.text.length && file.text.includes('\r\n')) ? '\r\n' : '\n';
  return {
    file,
    start: end,
    end,
    text: ['', rewritten(file, start, sources.end(last), edits), ...more].join(newline),
  };
}

const replacing = (token: SourceToken, text: string, sources: Sources): TextEdit => ({
  file: sources.file(token),
  ...extent(token, sources),
  text,
});

/** The edits to a macro's body. A parameter named like the struct's member is renamed, lest `.value` be substituted. */
export function definitionEdits(
  macro: Macro,
  patchAt: (token: SourceToken) => TokenEdit | undefined,
  sources: Sources,
): TextEdit[] {
  const patches = new Map<SourceToken, TokenEdit>();
  for (let token = macro.bodyStart; token < macro.bodyEnd; token++)
    if (patchAt(token)?.isEmpty === false) patches.set(token, patchAt(token)!);
  const members = [...patches.values()].flatMap(({ text, after }) =>
    [...`${text ?? ''} ${after}`.matchAll(MEMBER)].map((match) => match[1]!),
  );
  const clashing = new Set(members.filter((name) => macro.parameters?.includes(name)));
  for (let token = macro.nameToken + 1; clashing.size && token < macro.bodyEnd; token++) {
    const name = sources.text(token);
    if (clashing.has(name))
      patches.set(
        token,
        Object.assign(new TokenEdit(), patches.get(token), { text: patches.get(token)?.text ?? `${name}_` }),
      );
  }
  return [...patches].flatMap(([token, patch]) => editsFor(token, patch, patches.get(token - 1), sources));
}

export function copyDefinition(
  macro: Macro,
  variant: Variant,
  patchAt: (token: SourceToken) => TokenEdit | undefined,
  sources: Sources,
): TextEdit {
  const quoted = [...variant.quoted].sort().map((i) => macro.parameters?.[i] ?? 'unused');
  const withStrings = (token: SourceToken): TokenEdit | undefined => {
    const operand = sources.text(token) === '#' ? sources.text(token + 1) : '';
    return quoted.includes(operand)
      ? Object.assign(new TokenEdit(), patchAt(token), { text: quotedName(operand) })
      : patchAt(token);
  };
  const edits = [replacing(macro.nameToken, variant.name, sources), ...definitionEdits(macro, withStrings, sources)];
  const list = sources.end(macro.nameToken + 1);
  if (quoted.length)
    edits.push({
      file: macro.file,
      start: list,
      end: list,
      text: quoted.map((name) => `${quotedName(name)}, `).join(''),
    });
  // -Wunused-macros looks at the main file, and takes a test for a use.
  const unused = macro.file.path.endsWith('.c') && !variant.usedIn.has(macro.file);
  const test = unused ? [`#ifdef ${variant.name} /* for the files that include this one */`, '#endif'] : [];
  return copyDirective(macro.nameToken - 2, macro.bodyEnd - 1, edits, sources, test);
}

/** Wraps a constant's body, or else moves the body to its twin and wraps that. */
export function constantEdits(
  macro: Macro,
  { type, spelling }: TypedConstant,
  twin: string | undefined,
  patchAt: (token: SourceToken) => TokenEdit | undefined,
  sources: Sources,
): TextEdit[] {
  const { file, bodyStart, bodyEnd, nameToken } = macro;
  // A definition that nothing read has no patches.
  const plain = (token: SourceToken): TokenEdit | undefined =>
    patchAt(token) ??
    (sources.text(token) === type ? Object.assign(new TokenEdit(), { text: spelling.raw }) : undefined);
  const edits = definitionEdits(macro, plain, sources);
  const [start, end] = [sources.start(bodyStart), sources.end(bodyEnd - 1)];
  const wrapped = (value: string): TextEdit => ({ file, start, end, text: `${spelling.wrap}(${value})` });
  if (twin) {
    const renamed = [replacing(nameToken, twin, sources), ...edits];
    return [wrapped(twin), copyDirective(nameToken - 2, bodyEnd - 1, renamed, sources)];
  }
  const body = rewritten(file, start, end, edits);
  const inner = isEnclosed(bodyStart, bodyEnd - 1, sources) && body.startsWith('(') ? body.slice(1, -1) : body;
  const [, cast, small] = /^\s*\(\s*(\w+)\s*\)\s*([01]|0[uUlL]+)\s*$/.exec(inner) ?? [];
  return [wrapped(cast === spelling.raw ? small! : inner)];
}

/** Whether the first token is a parenthesis that the last closes. */
function isEnclosed(first: SourceToken, last: SourceToken, sources: Sources): boolean {
  const pieces = piecesOf(first + 1, last, sources);
  return sources.text(first) === '(' && pieces.length === 1 && pieces[0]!.last === last - 1;
}

/** A copy ends where its original does. */
export function copyUndefs(name: string, variant: Variant, sources: Sources): TextEdit[] {
  return sources
    .occurrencesOf(name)
    .filter((token) => sources.inDirective(token) && sources.text(token - 1) === 'undef')
    .map((token) => copyDirective(token - 2, token, [replacing(token, variant.name, sources)], sources));
}
