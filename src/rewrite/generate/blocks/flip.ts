/** Changes which form a block has by default. That touches its switch, and the format in its first comment. */
import type { Edit } from '../../../base/edit/apply.js';
import { FORMAT, formatEdit, generatedRegions } from '../../../project/files/markers.js';
import { type ExistingBlock, readBlock } from './existing.js';
import { type Form, formatOf, type Switch, switchLine } from './switch.js';

type BlockText = ExistingBlock<{ readonly text: string }>;

export function switchEdits({ file, region, parts, scalar }: BlockText, wanted: Switch): Edit[] {
  if (!scalar || (scalar.default === wanted.default && scalar.cxx === wanted.cxx)) return [];
  const text = switchLine(wanted, region.subject);
  const lines = [parts.get('enum name'), parts.get('if')].flatMap((line) => line ?? []);
  return [formatEdit(file.text, region, formatOf(wanted)), ...lines.map(({ start, end }) => ({ start, end, text }))];
}

const blocksIn = (text: string): BlockText[] =>
  generatedRegions(text).flatMap((region) => (region.format <= FORMAT && readBlock({ text }, region)) || []);

/** The types that have a block in this text which is a scalar unless a macro says otherwise. */
export function scalarByDefault(text: string): string[] {
  const blocks = blocksIn(text).filter(({ scalar }) => scalar?.default === 'scalar');
  return [...new Set(blocks.map(({ region }) => region.subject))];
}

/** The edits that give the switchable blocks of `types` this default. Names have a character for each byte. */
export function defaultEdits(text: string, types: readonly string[], form: Form): Edit[] {
  return blocksIn(text).flatMap((block) =>
    block.scalar?.default && types.includes(block.region.subject)
      ? switchEdits(block, { ...block.scalar, default: form })
      : [],
  );
}
