/**
 * Finds the headers that other flags would put in the place of one that a job includes. Each port of a project often
 * has its own:
 *
 *     #include "counter.h"              -Iports/host     for ports/avr/counter.h
 *
 *     #ifndef PORT_H
 *     #define PORT_H "posix/port.h"     -DPORT_H="bare/port.h"
 *     #endif
 *     #include PORT_H
 */
import { basename, dirname, relative, sep } from 'node:path';
import { cached, groupBy } from '../../../base/collections.js';
import type { Definition } from '../../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../../c/lex/directives.js';
import { literalHeaderName } from '../../../c/preprocess/includes.js';
import { isSource } from '../../../project/files/languages.js';
import type { Options } from '../../../project/model.js';
import type { Run } from '../../passes/run.js';
import type { OtherBuild } from '../../relevance/pruning.js';
import { definitionsNaming } from './named-by-macros.js';

export interface Rival {
  readonly lexed: LexedFile;
  buildFrom(options: Options): OtherBuild;
}

const pathOf = ({ file }: LexedFile): string => file.path.replaceAll(sep, '/');

export class Rivals {
  private readonly byName: ReadonlyMap<string, LexedFile[]>;
  private readonly byFolder: ReadonlyMap<string, LexedFile[]>;
  private readonly namesakes = new Map<LexedFile, readonly LexedFile[]>();
  private readonly searched = new Map<Directive, string | undefined>();
  private readonly known = new Map<string, readonly Rival[]>();
  /** Headers are cached by their options, so equal builds must be one object. */
  private readonly builds = new Map<Options, Map<string, OtherBuild>>();

  constructor(private readonly run: Pick<Run, 'sources' | 'text'>) {
    const headers = run.text.owned.filter(({ file }) => !isSource(file.path));
    this.byName = groupBy(headers, ({ file }) => basename(file.path));
    this.byFolder = groupBy(headers, ({ file }) => dirname(file.path));
  }

  /** `isInForce` tells the definitions with which the directive has found the header. */
  of(header: LexedFile, include: Directive, isInForce: (definition: Definition) => boolean): readonly Rival[] {
    const { sources } = this.run;
    const name = cached(this.searched, include, () => this.searchedName(include));
    if (name !== undefined) return name === '' ? [] : this.inOtherFolders(header, name);
    const settable = definitionsNaming(sources, include).filter((each) => isInForce(each) && !each.parameters);
    return settable.flatMap((macro) => {
      const written = this.bodyOf(macro).replace(/^["<]|[">]$/g, '');
      const isOption = macro.isDefault || macro.file.path === '<command line>';
      return [...this.inOtherFolders(header, written), ...(isOption ? this.byOtherValues(header, macro, written) : [])];
    });
  }

  /** The header itself is among them. */
  namesakesOf(header: LexedFile): readonly LexedFile[] {
    return cached(this.namesakes, header, () => this.byName.get(basename(header.file.path)) ?? []);
  }

  /** The name that the directive spells, if any. Empty if it lies beside the includer, since no flag comes before that. */
  private searchedName({ hash, operand }: Directive): string | undefined {
    const { sources, text } = this.run;
    const literal = literalHeaderName(sources, operand);
    const isBeside = literal && !literal.angled && text.project.find(dirname(sources.file(hash).path), literal.name);
    return isBeside ? '' : literal?.name;
  }

  private inOtherFolders(header: LexedFile, name: string): readonly Rival[] {
    if (this.namesakesOf(header).length < 2) return [];
    return cached(this.known, `${header.id} ${name}`, () =>
      this.namesakesOf(header)
        .filter((lexed) => lexed !== header && pathOf(lexed).endsWith(`/${name}`))
        .map((lexed) => {
          const folder = lexed.file.path.slice(0, -name.length - 1);
          const shown = relative(this.run.text.project.root, folder).replaceAll(sep, '/') || '.';
          return this.rival(lexed, `-I${shown}`, ({ quoteIncludes, includes }) => ({
            quoteIncludes: [folder, ...quoteIncludes],
            includes: [folder, ...includes],
          }));
        }),
    );
  }

  /** The macro gives a part of the path, or all of it. Another value leads to a namesake or a neighbour. */
  private byOtherValues(header: LexedFile, macro: Definition, written: string): readonly Rival[] {
    return cached(this.known, `${header.id} by ${macro.id}`, () => {
      const path = pathOf(header);
      const part = written.replace(/^(\.\.?\/)+/, '');
      const at = part === '' ? -1 : path.lastIndexOf(part);
      const [before, after] = [path.slice(0, at), path.slice(at + part.length)];
      const others = new Set([...this.namesakesOf(header), ...(this.byFolder.get(dirname(header.file.path)) ?? [])]);
      return [...others]
        .filter(
          (lexed) => at >= 0 && lexed !== header && pathOf(lexed).startsWith(before) && pathOf(lexed).endsWith(after),
        )
        .map((lexed) => {
          const value = this.bodyOf(macro).replace(part, () =>
            pathOf(lexed).slice(at, pathOf(lexed).length - after.length),
          );
          return this.rival(lexed, `-D${macro.name}=${value}`, ({ definitions }) => ({
            definitions: `${definitions}\n#undef ${macro.name}\n#define ${macro.name} ${value}\n`,
          }));
        });
    });
  }

  private bodyOf({ bodyStart, bodyEnd, file }: Definition): string {
    const { sources } = this.run;
    return bodyStart < bodyEnd ? file.text.slice(sources.start(bodyStart), sources.end(bodyEnd - 1)) : '';
  }

  private rival(lexed: LexedFile, flag: string, changes: (options: Options) => Partial<Options>): Rival {
    const buildFrom = (options: Options): OtherBuild => {
      const builds = cached(this.builds, options, () => new Map<string, OtherBuild>());
      return cached(builds, flag, () => ({ flag, options: { ...options, ...changes(options) } }));
    };
    return { lexed, buildFrom };
  }
}
