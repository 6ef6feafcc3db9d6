/**
 * Under `--emit header` a block goes in a new file, beside the one that held its typedef, so that no build needs
 * another include folder:
 *
 *     typedef uint8_t node_id;      #include "node_id.h"
 */
import { basename, dirname } from 'node:path';
import { cached } from '../../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { tokensFrom } from '../../../c/outline/tree.js';
import { literalHeaderName } from '../../../c/preprocess/includes.js';
import { trackedTypedef } from '../../../c/types/derive.js';
import { headerNamer } from '../../../decide/spread/header-name.js';
import { isGuarded } from '../../../decide/spread/visibility.js';
import { asBytes, asCharacters } from '../../../project/encodings/encoding.js';
import { isHeader, isSource, madeFrom } from '../../../project/files/languages.js';
import { includeOf } from '../../../project/includes/include-line.js';
import type { Project, SourceFile } from '../../../project/model.js';
import { layoutAt } from '../text.js';
import type { TypedefText } from '../typedefs/locate.js';
import type { Respelled } from './bases.js';

/** The standard headers that a base most often comes from. Including one twice does nothing. */
const TYPE_HEADERS = /^(stdint|inttypes|stddef|stdbool|sys\/types)\.h$/;

/** Why an `#include` in the typedef's place would not do, if it would not. */
function obstacleOf(project: Project, { file, start, end }: TypedefText): string | undefined {
  if (madeFrom(file.path) || project.templates.some(({ header }) => header === file.path))
    return 'the build makes its header from a template, perhaps in another folder';
  if (project.linksTo(file.path).some((link) => dirname(link) !== dirname(file.path)))
    return 'its file is also reached through a link in another folder';
  const isRecoded = (file.storage?.encoding ?? 'utf-8') !== 'utf-8' && /[^\0-\x7f]/.test(file.text.slice(start, end));
  return isRecoded ? 'its declaration holds text that is not UTF-8' : undefined;
}

/** Whether the file is named after the type and declares nothing else, as one that `--introduce` writes. */
function isOwnHeader({ declaration: { file, start, end }, blueprint }: Respelled, sources: Sources): boolean {
  if (!isHeader(file.path) || !basename(file.path).startsWith(asCharacters(blueprint.name))) return false;
  const lexed = sources.tokensOf(file);
  const isOther = (token: number): boolean =>
    !sources.inDirective(token) && (sources.start(token) < start || sources.start(token) >= end);
  const macros = lexed.directives.filter(({ definition }) => definition);
  return macros.length <= 1 && !tokensFrom(lexed.first, lexed.end).some(isOther);
}

/**
 * The directives before the typedef that declare its base, and can be repeated. With them the new header mostly stands
 * alone, and a formatter may sort it before the others.
 */
function includesOfBase({ declaration, variants, kind }: Respelled, sources: Sources): string[] {
  const named = variants.flatMap(({ type }) => (type.kind === 'named' ? type.typedef : []));
  if (named.length === 0 && kind !== 'boolean' && kind !== 'pointer' && kind !== 'array') return [];
  const at = declaration.shape.tokens[0]!.origin;
  const lines = sources.lexedAt(at).directives.flatMap(({ includes, included, hash, operand, end, parent }) => {
    const isInForce = includes && operand < end && hash < at && at < (parent?.next?.hash ?? Infinity);
    const name = isInForce ? literalHeaderName(sources, operand)?.name : undefined;
    if (name === undefined) return [];
    const declares = named.some(({ nameToken }) => sources.lexedAt(nameToken) === included);
    const isRepeatable = TYPE_HEADERS.test(name) || (declares && isGuarded(included!, sources));
    return isRepeatable ? `#include ${declaration.file.text.slice(sources.start(operand), sources.end(end - 1))}` : [];
  });
  return [...new Set(lines)];
}

export class OwnHeaders {
  /** By path. */
  readonly texts = new Map<string, string>();
  private readonly kept = new Map<string, Diagnostic>();
  /** For each file that includes some, their paths by their texts. Arms with the same block share a header. */
  private readonly included = new Map<SourceFile, Map<string, string>>();
  /** For each type that has a single typedef, the directive that now stands for that. */
  private readonly onlyHeaders = new Map<string, { readonly file: SourceFile; readonly line: string }>();
  private namer: ReturnType<typeof headerNamer> | undefined;

  constructor(
    private readonly project: Project,
    private readonly sources: Sources,
  ) {}

  /** Whether this block gets a header. If not, it takes the typedef's place as usual. */
  admit(weak: Respelled): boolean {
    const { name, inOwnHeader } = weak.blueprint;
    if (!inOwnHeader || isOwnHeader(weak, this.sources)) return false;
    const obstacle = obstacleOf(this.project, weak.declaration);
    if (!obstacle) return true;
    const place = this.sources.place(weak.variants[0]!.nameToken);
    const message = `the block of ${name} stays in place: ${obstacle}`;
    cached(this.kept, name, () => diagnostic('block-instead-of-header', message, place, { types: [name] }));
    return false;
  }

  /** Puts the lines of a block in a header, and gives the directive that includes it. */
  include(weak: Respelled, block: readonly string[]): string {
    const { file, start } = weak.declaration;
    const { name } = weak.blueprint;
    const title = `/* The type ${name}, for ${asBytes(basename(file.path))}. Include that file, and not this one. */`;
    const [ancestor, ...others] = new Set(weak.variants.map(({ type }) => trackedTypedef(type)?.name));
    const inner = ancestor !== undefined && others.length === 0 ? this.onlyHeaders.get(ancestor) : undefined;
    const needed = inner?.file === file ? [inner.line] : includesOfBase(weak, this.sources);
    const lines = [...(isSource(file.path) ? [] : [title]), ...needed, ...block, ''];
    const text = lines.join(layoutAt(file.text, start).newline);
    const own = cached(this.included, file, () => new Map<string, string>());
    const path = cached(own, text, () => {
      this.namer ??= headerNamer(this.project, this.sources);
      return this.namer(dirname(file.path), (n) => `${name.replace(/\W/g, '_')}${n === 1 ? '' : `_${n}`}.h`);
    });
    this.texts.set(path, text);
    const line = includeOf(path, file);
    if (weak.blueprint.weak.length === 1) this.onlyHeaders.set(name, { file, line });
    return line;
  }

  get notes(): Diagnostic[] {
    const installed = [...this.included].filter(([file]) => !isSource(file.path));
    return [
      ...this.kept.values(),
      ...installed.map(([file, own]) => {
        const names = [...own.values()].map((path) => basename(path)).join(', ');
        const message = `${file.display} now includes ${names}; whatever installs or copies it must take ${own.size > 1 ? 'those' : 'that'} too`;
        return diagnostic('new-header', message, { file, offset: 0 });
      }),
    ];
  }
}
