/** `#pragma pack` and `#pragma scalar_storage_order` do nothing to a scalar typedef, but would change its struct. */
import { basename } from 'node:path';
import { groupBy } from '../../../base/collections.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { type Pragma, pragmasIn } from '../../../decide/declarations/pragmas.js';
import type { SourceFile } from '../../../project/model.js';
import { layoutAt } from '../text.js';

function isPackedAfter(pragmas: readonly Pragma[]): boolean {
  const saved: boolean[] = [];
  let packed = false;
  for (const { words } of pragmas.filter(({ words }) => words[0] === 'pack' && words[1] === '(')) {
    const operands = words.slice(2, words.indexOf(')'));
    if (operands.includes('push')) saved.push(packed);
    if (operands.includes('pop')) packed = saved.pop() ?? false;
    else if (operands.join() !== 'push') packed = operands.length > 0;
  }
  return packed;
}

/** Gives a function that turns packing and byte order off around a declaration's replacement, if they are on. */
export function unpacker(sources: Sources): (file: SourceFile, edit: Edit) => Edit {
  const pragmas = pragmasIn(sources).filter(({ words }) => /^(pack|scalar_storage_order)$/.test(words[0] ?? ''));
  const byFile = groupBy(pragmas, ({ at }) => sources.file(at));
  const before = (file: SourceFile, offset: number) =>
    byFile.get(file)?.filter(({ at }) => sources.start(at) < offset) ?? [];
  const includedPacked = [...byFile.keys()]
    .flatMap((file) => sources.tokensOf(file).directives)
    .filter(({ includes, hash }) => includes && isPackedAfter(before(sources.file(hash), sources.start(hash))))
    .map(({ operand }) => sources.text(operand));

  return (file, edit) => {
    const { indent, newline } = layoutAt(file.text, edit.start);
    const [, lead, block, tail] = /^(\s*)([^]*?)(\s*)$/.exec(edit.text)!;
    let lines = [block];
    const earlier = before(file, edit.start);
    if (isPackedAfter(earlier) || includedPacked.some((name) => name.endsWith(`${basename(file.path)}"`)))
      lines = ['#pragma pack(push)', '#pragma pack()', block, '#pragma pack(pop)'];
    const [, ...words] = earlier.findLast(({ words }) => words[0] !== 'pack')?.words ?? [];
    const order = words.join('') || 'default';
    if (order !== 'default')
      lines = ['#pragma scalar_storage_order default', ...lines, `#pragma scalar_storage_order ${order}`];
    return { ...edit, text: lead + lines.join(newline + indent) + tail };
  };
}
