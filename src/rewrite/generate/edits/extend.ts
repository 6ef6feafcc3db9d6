/** Adds what is missing to the blocks and `new_type` lines of earlier runs, and leaves every other byte alone. */
import { type Idiom, IDIOMS, OPERATIONS } from '../../../../codemods/support/spelling.js';
import { groupBy } from '../../../base/collections.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { SourceFile, TextEdit } from '../../../project/model.js';
import { addedLines, partsOf } from '../blocks/block.js';
import { switchEdits } from '../blocks/flip.js';
import type { Block, Key } from '../blocks/parts.js';
import { MAY_ALIAS, MAY_ALIAS_PREAMBLE } from '../blocks/preamble.js';
import { scalarForm } from '../blocks/scalar-form.js';
import { laterSwitch, type Switch } from '../blocks/switch.js';
import type { ExistingBlock } from '../blocks/existing.js';
import { NAME_KINDS } from '../blueprints/names.js';
import { extendInvocation } from '../macro-form/invocation.js';
import { afterTrailingComments, layoutAt } from '../text.js';
import { type Declaring, neededBlock } from './needed.js';

const isOwned = ({ file }: { readonly file: SourceFile }): boolean => file.owned;

/** `rebased` are this run's edits to the bases in those blocks. */
export function extendBlocks(declaring: Declaring, rebased: readonly TextEdit[]): TextEdit[] {
  const rebasedIn = groupBy(rebased, ({ file }) => file);
  return [...declaring.blueprints.byName.values()].flatMap((blueprint) => [
    ...blueprint.blocks.filter(isOwned).flatMap((block) => {
      const { file, kind } = block;
      const scalar =
        block.scalar && blueprint.scalar && !blueprint.library
          ? laterSwitch(block.scalar, blueprint.wish)
          : block.scalar;
      const edits = extend(
        block,
        { ...neededBlock(declaring, blueprint, kind, file), scalar },
        rebasedIn.get(file) ?? [],
      );
      return edits.map((edit) => ({ ...edit, file }));
    }),
    ...blueprint.invocations.filter(isOwned).flatMap((invocation) => {
      const { file } = invocation;
      const needed = neededBlock(declaring, blueprint, blueprint.kinds.has('floating') ? 'floating' : 'integer', file);
      return extendInvocation(invocation, needed).map((edit) => ({ ...edit, file }));
    }),
  ]);
}

type Needed = ReturnType<typeof neededBlock> & { readonly scalar: Switch | undefined };

/** An arm that C++ comes to read must cast in its way. */
function newScalarArm({ file, parts, scalar }: ExistingBlock, wanted: Block): Edit | undefined {
  if (!scalar || scalar.cxx === wanted.scalar!.cxx) return undefined;
  const { indent, newline } = layoutAt(file.text, parts.get('else')!.start);
  const lines = ['', ...scalarForm(wanted).flatMap(({ lines }) => lines), ''];
  const start = afterTrailingComments(file.text, parts.get('if')!.end);
  return { start, end: parts.get('else')!.start, text: lines.join(newline + indent) };
}

const isIdiom = (key: Key): key is Idiom => IDIOMS.some((idiom) => idiom === key);

/** Each new part follows the one that it would follow in a new block, so the order of runs leaves no trace. */
function extend(existing: ExistingBlock, needed: Needed, rebased: readonly Edit[]): Edit[] {
  const { file, region, parts, base, qualifiers } = existing;
  const struct = parts.get('struct')!;
  const isOnRaw = base === needed.names.raw;
  // The struct ends in `BASE value ; } T ;`. If this run respells that base, the new lines must name the new one.
  const newBase = rebased.find(({ start }) => start === struct.tokens.at(-6)!.start)?.text;
  const wanted: Block = {
    ...needed,
    base: newBase ?? base,
    qualifiers,
    baseDeclaration: qualifiers || isOnRaw ? '' : undefined,
    unassignable: false,
    operations: new Set([...needed.operations, ...OPERATIONS.filter((operation) => parts.has(operation))]),
    idioms: IDIOMS.filter((idiom) => needed.idioms.includes(idiom) || parts.has(idiom)),
    raw: needed.raw || parts.has('raw'),
    typed: needed.typed || parts.has('typed'),
    namesEnum: parts.has('enum name'),
  };
  const arm = newScalarArm(existing, wanted);
  const functions = [...needed.operations, ...(needed.typed ? (['typed'] as const) : [])];
  // Any name may come to be used in a header, and so be missing from an arm that only C++ takes.
  const macros = arm ? [] : wanted.scalar?.default ? functions : NAME_KINDS;
  const additions: Key[] = [...functions, ...macros.map((name): Key => `scalar ${name}`)];
  additions.push(...needed.idioms);
  if (!isOnRaw) additions.push('raw');
  if (!parts.has('guard')) additions.push('guard', 'guard end');

  const { indent, newline } = layoutAt(file.text, region.start);
  const edits: Edit[] = [...(wanted.scalar ? switchEdits(existing, wanted.scalar) : []), ...(arm ? [arm] : [])];
  const insert = (at: number, text: string) => edits.push({ start: at, end: at, text });
  const end = afterTrailingComments(file.text, existing.statements.at(-1)!.end);
  // An idiom stands outside both forms: before the next idiom, or else last, but inside the guard.
  const placeOfIdiom = (idiom: Idiom): number => {
    const next = IDIOMS.slice(IDIOMS.indexOf(idiom)).find((later) => parts.has(later));
    const stop = next ? existing.statements.indexOf(parts.get(next)!) : parts.has('guard') ? -1 : undefined;
    return afterTrailingComments(file.text, existing.statements.slice(0, stop).at(-1)!.end);
  };
  let anchor = file.text.indexOf('*/', region.start) + 2;
  for (const part of partsOf(wanted)) {
    const present = part.key && parts.get(part.key);
    if (present) anchor = afterTrailingComments(file.text, present.end);
    else if (part.key && additions.includes(part.key)) {
      const at = part.key === 'guard end' ? end : isIdiom(part.key) ? placeOfIdiom(part.key) : anchor;
      for (const line of addedLines(wanted, part)) insert(at, newline + indent + line);
    }
  }
  if (wanted.mayAlias && !existing.mayAlias) {
    for (const line of MAY_ALIAS_PREAMBLE) insert(struct.start, line + newline + indent);
    insert(struct.tokens[1]!.end, ` ${MAY_ALIAS}`);
  }
  return edits;
}
