/**
 * Finds the functions that earlier runs have generated, by their text. A unit may expand `T_(100)` although it never
 * includes the block, so the parser's scopes cannot tell.
 */
import type { LexedFile } from '../../c/lex/directives.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
import type { Region } from '../../project/files/markers.js';

export type GeneratedFunction = { readonly type: string } &
  /** `T_typed` is `isTransparent`: in the scalar form it leaves its argument as it is. */
  (
    | { readonly does: 'wrap'; readonly isTransparent: boolean }
    /** So is `value_T`, in a block whose headers mean in the scalar form what they always did. */
    | { readonly does: 'unwrap'; readonly isTransparent: boolean }
    /** `operator` is `?` for `min_T` and `max_T`. */
    | { readonly does: 'operate'; readonly operator: string }
  );

/** The operations that `new_type(T, int);` declares by pasting. */
const PASTED = { add: '+', sub: '-', mul: '*', div: '/', gt: '>', gte: '>=', lt: '<', lte: '<=', eq: '==', neq: '!=' };

/** A function is known by its body, since it may have been renamed. `body` has one space between tokens. */
function functionWith(body: string, { subject: type, format }: Region): GeneratedFunction | undefined {
  if (/^return [^ ]+ \( [^ ]+ \) ;$/.test(body)) return { type, does: 'wrap', isTransparent: true };
  if (/^return [^ ]+ \. [^ ]+ ;$/.test(body)) return { type, does: 'unwrap', isTransparent: format > 1 };
  if (/ \. [^ ]+ = [^ ]+ ; return /.test(body) && !body.includes('->'))
    return { type, does: 'wrap', isTransparent: false };
  const operator = /\. [^ ]+ ([^ ]+) [^ ]+ \. /.exec(body)?.[1] ?? /([-~]) [^ ]+ \. /.exec(body)?.[1];
  return operator ? { type, does: 'operate', operator: body.includes(' ? ') ? '?' : operator } : undefined;
}

export class GeneratedFunctions {
  private readonly byName = new Map<string, GeneratedFunction>();
  private scanned = 0;
  private hasGenerator = false;

  constructor(
    private readonly sources: Sources,
    private readonly regionsOf: (lexed: LexedFile) => readonly Region[],
  ) {}

  /** Knows every file that has been lexed so far. */
  get(name: string): GeneratedFunction | undefined {
    const { files } = this.sources;
    if (this.scanned < files.length) {
      const added = files.slice(this.scanned);
      this.scanned = files.length;
      for (const lexed of added) for (const region of this.regionsOf(lexed)) this.addBlock(lexed, region);
      if (this.hasGenerator) for (const lexed of added) this.addInvocations(lexed);
    }
    return this.byName.get(name);
  }

  private addBlock({ first, end }: LexedFile, region: Region): void {
    const { sources } = this;
    this.hasGenerator ||= region.subject === 'new_type';
    const isCode = (token: SourceToken): boolean =>
      sources.start(token) >= region.start && sources.start(token) < region.end && !sources.inDirective(token);
    for (const open of tokensFrom(first, end).filter((token) => isCode(token) && sources.text(token) === '(')) {
      const { next: brace } = argumentsAt(open, sources);
      if (sources.text(brace) !== '{') continue;
      let close = brace;
      while (close < end && sources.text(close) !== '}') close++;
      const found = functionWith(textsOf(sources, brace + 1, close).join(' '), region);
      if (found) this.byName.set(sources.text(open - 1), found);
    }
  }

  /** Under `--emit macro` the names are pasted, in one of the three namings. */
  private addInvocations({ file, first, end }: LexedFile): void {
    const { sources, byName } = this;
    for (const token of file.text.includes('new_') ? tokensFrom(first, end) : []) {
      const macro = sources.text(token);
      if (!/^new_(aliasing_type|type|(unary_)?operation)$/.test(macro) || sources.inDirective(token)) continue;
      const [type = '', name = '', operator = ''] = argumentsAt(token + 1, sources).list.map((each) => each.join(' '));
      if (macro.endsWith('operation')) {
        byName.set(name, { type, does: 'operate', operator });
        continue;
      }
      const stem = type.replace(/_(t|T|type)$/, '');
      const namesOf = (word: string): string[] => [`${word}_${type}`, `${type}_${word}`, `${stem}_${word}`];
      for (const each of [`${type}_`, `${stem}_from`]) byName.set(each, { type, does: 'wrap', isTransparent: false });
      for (const each of namesOf('value')) byName.set(each, { type, does: 'unwrap', isTransparent: false });
      for (const [word, operator] of Object.entries(PASTED))
        for (const each of namesOf(word)) byName.set(each, { type, does: 'operate', operator });
    }
  }
}
